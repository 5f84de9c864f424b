"""Evaluate a calibration curve."""

import math
from collections.abc import Iterator
from itertools import combinations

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
from labunc.metrology.offers import Offer, Offers
from labunc.metrology.progress import Progress
from labunc.metrology.rounding import SUPERSCRIPTS, to_precision_of
from labunc.metrology.schema import Caution, draw_seed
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
    seed = draw_seed() if study.monte_carlo.seed is None else study.monte_carlo.seed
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


def coefficient_unit(study: CurveStudy, name: str) -> str | None:
    if name == "b0" or not study.x_unit:
        return study.y_unit
    return f"{f'({study.y_unit})' if study.y_unit else 1}/({study.x_unit})" + (f"^{name[1:]}" if name != "b1" else "")


def curve_offers(study: CurveStudy, result: CurveResult) -> Offers:
    """The coefficients, and what was read from the curve. All of them rest on the one fit, and are correlated by it."""
    fit, dof = Fit(study), result.coefficient_dof
    offers = [
        Offer(
            part=c.name,
            label=f"coefficient {c.name}",
            unit=coefficient_unit(study, c.name),
            u=c.u,
            dof=dof,
            value=c.value,
        )
        for c in result.coefficients
    ]
    loadings = list(fit.to_plain() @ fit.root)
    for row, found in zip(study.at, result.at, strict=True):
        offers.append(
            Offer(
                part=f"at.{row.name}",
                label=f"the curve at {row.name}",
                unit=study.y_unit,
                u=found.u,
                dof=dof,
                value=found.value,
            )
        )
        loadings.append(fit.basis(np.array([row.x]))[0] @ fit.root)
    for read in result.unknowns[:50]:
        offers.append(
            Offer(
                part=f"unknown.{read.name}",
                label=f"unknown {read.name}",
                unit=study.x_unit,
                u=read.u,
                dof=read.dof,
                value=read.value,
            )
        )
        loadings.append(-fit.basis(np.array([read.value]))[0] @ fit.root / fit.polynomial().deriv()(read.value))
    uncertain = [
        (offer.part, loading / float(offer.u)) for offer, loading in zip(offers, loadings, strict=True) if offer.u
    ]
    return Offers(
        quantities=offers,
        correlations=[
            (a, b, float(np.clip(first @ second, -1, 1))) for (a, first), (b, second) in combinations(uncertain, 2)
        ],
        one_sample=[offer.part for offer in offers if dof and offer.dof and math.isclose(offer.dof, dof)],
    )
