"""Evaluate a calibration curve."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from labunc.metrology.coverage import coverage_factor, coverage_probability, region_factors
from labunc.metrology.curve import checks
from labunc.metrology.curve.bayes import bayesian_slope
from labunc.metrology.curve.fit import Fit
from labunc.metrology.curve.result import Band, CurveResult, Limits, Region, Valued
from labunc.metrology.curve.study import CurveStudy
from labunc.metrology.curve.unknowns import by_monte_carlo, read_off
from labunc.metrology.errors import StudyError, listing
from labunc.metrology.progress import Progress
from labunc.metrology.rounding import SUPERSCRIPTS, to_precision_of
from labunc.metrology.schema import Caution
from labunc.metrology.validation import check_unique

SIGNIFICANCE = 0.05
DETECTION, QUANTIFICATION = 3.3, 10


def without_monte_carlo(study: CurveStudy) -> CurveResult:
    check_unique("unknowns", [row.name for row in study.unknowns])
    check_unique("at", [row.name for row in study.at])
    try:
        with np.errstate(over="raise"):
            result = _fitted(study, Fit(study))
    except (FloatingPointError, OverflowError):
        raise StudyError(
            "points", "The values are too large or too small for a curve of this degree. Change the units."
        ) from None
    return result.model_copy(update={"warnings": list(_cautions(study, result))})


def evaluate_curve(study: CurveStudy, progress: Progress) -> CurveResult:
    result, fit = without_monte_carlo(study), Fit(study)
    seed = study.monte_carlo.stated_or_new_seed()
    unknowns, unstable = [], []
    for position, found in enumerate(result.unknowns):
        progress(position / len(result.unknowns), "Monte Carlo")
        u, is_stable = by_monte_carlo(study, fit, position, found, seed)
        unknowns.append(found.model_copy(update={"u_monte_carlo": u if math.isfinite(u) else None}))
        unstable += [found.name] * (not is_stable)
    if unstable:
        message = f"The Monte Carlo u of {listing(unstable)} did not become stable. The slope may be too uncertain."
        result.warnings.append(Caution(code="not_converged", message=message))
    return result.model_copy(update={"unknowns": unknowns, "seed": seed if unknowns else None})


def _fitted(study: CurveStudy, fit: Fit) -> CurveResult:
    values, root = fit.to_plain() @ fit.scaled, fit.to_plain() @ fit.root
    u = np.linalg.norm(root, axis=1)
    directions = root / np.where(u > 0, u, np.nan)[:, None]
    coefficients = [
        Valued(name=f"b{power}", value=value, u=size) for power, value, size in zip(fit.powers, values, u, strict=True)
    ]
    probability, (r2, ratio) = coverage_probability(study.coverage), checks.explained(study, fit)
    x = np.linspace(min(fit.x.min(), fit.x.min() if study.intercept else 0), fit.x.max(), 81)
    at = np.array([row.x for row in study.at])
    ellipse, rectangle = region_factors(probability, len(values))
    return CurveResult(
        kind="curve",
        warnings=[],
        equation=_equation(coefficients),
        weights=fit.weights_name,
        coefficients=coefficients,
        correlation=np.clip(directions @ directions.T, -1, 1).tolist(),
        dof=fit.dof,
        coefficient_dof=fit.coefficient_dof,
        k=coverage_factor(study.coverage, fit.coefficient_dof),
        probability=probability,
        s=fit.s,
        r2=r2,
        F=ratio,
        chi2=np.sum((fit.residuals / fit.spreads) ** 2) if fit.u_y is not None and fit.spreads.all() else None,
        residuals=fit.residuals.tolist(),
        lack_of_fit=checks.lack_of_fit(study, fit),
        equal_variance=checks.equal_variance(study, fit),
        region=Region(k_ellipse=ellipse, k_rectangle=rectangle) if len(values) > 1 and probability < 1 else None,
        band=Band(
            x=x.tolist(),
            y=fit.at(x).tolist(),
            u_line=fit.u_line(x).tolist(),
            u_prediction=np.hypot(fit.u_line(x), fit.scatter(x)).tolist(),
        ),
        limits=_limits(fit, values[fit.powers == 1][0]),
        unknowns=[read_off(study, fit, unknown) for unknown in study.unknowns],
        at=[
            Valued(name=row.name, value=y, u=size)
            for row, y, size in zip(study.at, fit.at(at), fit.u_line(at), strict=True)
        ],
        bayes=bayesian_slope(study, study.bayes.variance_cv, probability) if study.bayes else None,
    )


def _equation(coefficients: list[Valued]) -> str:
    terms = [
        f"{'−' if row.value < 0 else '+'} {to_precision_of(abs(row.value), row.u, 3)}"
        + {"b0": "", "b1": " x"}.get(row.name, " x" + row.name[1:].translate(SUPERSCRIPTS))
        for row in coefficients
    ]
    return "y = " + " ".join(terms).removeprefix("+ ")


def _limits(fit: Fit, slope_at_zero: float) -> Limits | None:
    scatter = float(fit.scatter(np.zeros(1))[0])
    if not (scatter > 0 and slope_at_zero):
        return None
    return Limits(
        detection=DETECTION * scatter / abs(slope_at_zero), quantification=QUANTIFICATION * scatter / abs(slope_at_zero)
    )


def _cautions(study: CurveStudy, result: CurveResult) -> Iterator[Caution]:
    if result.lack_of_fit and result.lack_of_fit.p < SIGNIFICANCE:
        yield Caution(
            code="lack_of_fit",
            message="The standards miss the curve by more than their replicates scatter, however high r² is. "
            "The response "
            "may bend, or the standards may be off. Try a higher degree or a narrower range, or prepare them again.",
        )
    elif result.chi2 and result.dof and special.chdtrc(result.dof, result.chi2) < SIGNIFICANCE:
        message = "The points miss the curve by more than their stated uncertainties allow, so its own are too small."
        yield Caution(code="lack_of_fit", message=message)
    if result.equal_variance and result.equal_variance.p < SIGNIFICANCE:
        message = "The scatter differs between the levels by more than the weights allow for. Choose other weights."
        yield Caution(code="unequal_variance", message=message)
    if not any(row.u for row in result.coefficients):
        yield Caution(
            code="no_uncertainty",
            message="The points lie exactly on the curve, so it has no uncertainty. Check the data.",
        )
    low, high = result.band.x[0], result.band.x[-1]
    places = {**{row.name: row.x for row in study.at}, **{row.name: row.value for row in result.unknowns}}
    least = min(point.x for point in study.points)
    if outside := [
        name
        for name, x in places.items()
        if not max(low, least) - 1e-9 * (high - low) <= x <= high + 1e-9 * (high - low)
    ]:
        message = (
            f"Outside the range of the standards, where nothing shows that the curve holds: {listing(outside, 12)}."
        )
        yield Caution(code="extrapolation", message=message)
