"""Read unknowns from the curve, with their uncertainty by four methods."""

import math
from collections.abc import Sequence

import numpy as np

from labunc.metrology import variates
from labunc.metrology.arrays import Array
from labunc.metrology.blocks import BLOCK, stream
from labunc.metrology.coverage import coverage_factor
from labunc.metrology.curve.fit import Fit
from labunc.metrology.curve.result import ReadOff
from labunc.metrology.curve.study import CurveStudy, Unknown
from labunc.metrology.errors import StudyError
from labunc.metrology.rounding import numerical_tolerance, statement
from labunc.metrology.statistics import welch_satterthwaite

ADAPTIVE_CAP = 10_000_000
LEAST_BLOCKS = 4


def _invert(fit: Fit, unknown: Unknown, response: float) -> float:
    """The x with this response: inside the standards' range, or else nearest to it on the same branch."""
    curve, low, high = fit.polynomial(), fit.x.min(), fit.x.max()
    turns = [root.real for root in map(complex, curve.deriv().roots().tolist()) if abs(root.imag) < 1e-9 * fit.scale]
    roots = [
        root.real for root in map(complex, (curve - response).roots().tolist()) if abs(root.imag) < 1e-9 * fit.scale
    ]
    inside = [root for root in roots if low <= root <= high]
    beyond = [
        root
        for root in roots
        if not any(min(root, high) < turn < max(root, high) if root > high else root < turn < low for turn in turns)
    ]
    is_flat = np.ptp(curve(np.append(fit.x, 0 if fit.powers[0] else low))) <= 1e-13 * np.abs(fit.y).max()
    if len(found := inside or beyond) != 1 or is_flat:
        cause = (
            "is flat" if is_flat else "has that response at more than one x" if found else "never reaches that response"
        )
        raise StudyError(
            f"unknowns.{unknown.name}.responses", f"Unknown {unknown.name} cannot be read: the curve {cause}."
        )
    return float(_newton(fit, fit.scaled[:, None], np.array([response]), found[0])[0])


def _newton(fit: Fit, coefficients: Array, responses: Array, start: float) -> Array:
    """For many cases at once, with the coefficients by power and case. NaN where there is no solution nearby."""
    t: Array = np.full(len(responses), (start - fit.centre) / fit.scale)
    powers = list(zip(fit.powers.tolist(), coefficients, strict=True))
    with np.errstate(all="ignore"):
        for _ in range(30):
            step = (sum(c * t**p for p, c in powers) - responses) / sum(p * c * t ** (p - 1) for p, c in powers if p)
            t = t - step
            unsettled = np.abs(step) > 1e-10 * (1 + np.abs(t))
            if fit.powers[-1] == 1 or not unsettled.any():
                return np.asarray(fit.centre + fit.scale * t)
    return np.where(unsettled, np.nan, fit.centre + fit.scale * t)


def _response_u(fit: Fit, unknown: Unknown, x: float) -> tuple[float, float]:
    """From the scatter, and as it is to be used."""
    scattered = float(fit.scatter(np.array([x]))[0]) / math.sqrt(len(unknown.responses))
    if unknown.u_response is None and not fit.dof:
        cause = "the curve has no spare point to show its scatter, so give the response's uncertainty"
        raise StudyError(f"unknowns.{unknown.name}.u_response", f"Unknown {unknown.name}: {cause}.")
    return scattered, scattered if unknown.u_response is None else unknown.u_response


def read_off(study: CurveStudy, fit: Fit, unknown: Unknown) -> ReadOff:
    response = math.fsum(unknown.responses) / len(unknown.responses)
    x = _invert(fit, unknown, response)
    slope = abs(float(fit.polynomial().deriv()(x)))
    if not slope:
        raise StudyError(f"unknowns.{unknown.name}.responses", f"Unknown {unknown.name} lies where the curve turns.")
    scattered, u_response = _response_u(fit, unknown, x)
    u_line = float(fit.u_line(np.array([x]))[0]) / slope
    u = math.hypot(u_line, u_response / slope)
    response_dof = fit.dof if unknown.u_response is None else math.inf
    # Where both parts come from the residuals, they are one estimate.
    terms = (
        [(u**2, response_dof)]
        if response_dof == fit.coefficient_dof
        else [(u_line**2, fit.coefficient_dof), ((u_response / slope) ** 2, response_dof)]
    )
    dof = welch_satterthwaite(u**2, terms)
    k = coverage_factor(study.coverage, dof)

    to_plain = fit.to_plain()
    root = to_plain @ fit.root
    u_plain = np.linalg.norm(root, axis=1)
    moved = fit.scaled[:, None] + np.linalg.solve(to_plain, np.diag(u_plain))
    shifts = _newton(fit, moved, np.full(len(u_plain), response), x) - x
    own_shift = _newton(fit, fit.scaled[:, None], np.array([response + u_response]), x)[0] - x
    return ReadOff(
        name=unknown.name,
        value=x,
        u=u,
        response=response,
        dof=dof,
        k=k,
        U=k * u,
        statement=statement(unknown.name, x, k * u, study.x_unit),
        u_line=u_line,
        u_prediction=math.hypot(u_line, scattered / slope),
        u_kragten=math.hypot(own_shift, *(shifts / np.where(u_plain > 0, u_plain, 1) @ root)),
        u_without_covariance=math.hypot(u_response, *(u_plain * x**fit.powers)) / slope,
    )


def by_monte_carlo(study: CurveStudy, fit: Fit, position: int, found: ReadOff, seed: int) -> tuple[float, bool]:
    """The standard deviation with the coefficients drawn as multivariate normal, and whether it is stable."""
    settings, u_response = study.monte_carlo, _response_u(fit, study.unknowns[position], found.value)[1]
    most = ADAPTIVE_CAP if settings.trials == "adaptive" else settings.trials
    blocks: list[Sequence[float]] = []
    for first in range(0, most, BLOCK):
        rng, size = stream(seed, position, first // BLOCK), min(BLOCK, most - first)
        coefficients = fit.scaled[:, None] + fit.root @ np.array([variates.normal(rng, size) for _ in fit.powers])
        deviations = (
            _newton(fit, coefficients, found.response + variates.normal(rng, size, u_response), found.value)
            - found.value
        )
        deviations = deviations[np.isfinite(deviations)]
        blocks.append((len(deviations), deviations.sum(), np.sum(deviations**2)))
        counts, sums, squares = np.array(blocks).T
        if counts.min() < 2:
            return math.nan, True
        u = math.sqrt(max(squares.sum() - sums.sum() ** 2 / counts.sum(), 0) / (counts.sum() - 1))
        if settings.trials == "adaptive" and len(blocks) >= LEAST_BLOCKS:
            error = 2 * np.sqrt(squares / counts).std(ddof=1) / math.sqrt(len(blocks))
            if error <= max(numerical_tolerance(u, settings.digits) / 5, math.ulp(found.value)):
                return u, True
    return u, settings.trials != "adaptive"
