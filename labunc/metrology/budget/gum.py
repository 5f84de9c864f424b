"""The law of propagation of uncertainty, to first order (JCGM 100, 5 and annex G)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.inputs import Quantity, welch_satterthwaite
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.result import BudgetRow, Gum
from labunc.metrology.coverage import coverage_factor


@dataclass(frozen=True)
class Combined:
    u: float
    dof: float
    k: float

    @property
    def expanded(self) -> float:
        return self.k * self.u


def combined_variance(contributions: Array, r: Array) -> float:
    """From signed contributions. What is left when correlated terms cancel to within rounding is 0."""
    variance = float(np.einsum("i,ij,j->", contributions, r, contributions))
    return 0.0 if variance <= 4e-15 * float(np.sum(contributions**2)) else variance


def combine(measurement: Measurement, output: int, quantities: Sequence[Quantity] | None = None) -> Combined:
    """u, its degrees of freedom and k. With `quantities`, for the same model with sources of other sizes."""
    r = measurement.r if quantities is None else measurement.dependence.matrix(quantities)
    quantities = quantities or measurement.quantities
    slopes = np.where(measurement.u > 0, measurement.sensitivities[output], 0.0)
    contributions = slopes * [quantity.u for quantity in quantities]
    variance = combined_variance(contributions, r)
    coverage = measurement.study.coverage
    if coverage.dof == "correlated":
        squares = contributions**2
        spreads = np.sqrt(squares * np.einsum("ij,j->i", r**2, squares))
        terms = list(zip(spreads, (quantity.dof for quantity in quantities), strict=True))
    else:
        terms = _independent_terms(measurement, quantities, slopes)
    # Where correlated terms nearly cancel the formulas fall towards 0, and k would have no bound.
    dof = max(welch_satterthwaite(variance, terms), min([1.0, *(dof for part, dof in terms if part)]))
    # 15.999999999999998 is 16.
    whole = max(math.floor(dof * (1 + 1e-12)), min(dof, 1)) if math.isfinite(dof) else dof
    return Combined(math.sqrt(variance), dof, coverage_factor(coverage, whole if coverage.dof == "truncated" else dof))


def _independent_terms(
    measurement: Measurement, quantities: Sequence[Quantity], slopes: Array
) -> list[tuple[float, float]]:
    """The variance and degrees of freedom of each source. A group is one term, its covariances included."""
    terms = []
    grouped: set[tuple[int, int]] = set()
    for group in measurement.dependence.groups:
        terms.append((combined_variance(slopes[group.members] * group.source_u(quantities), group.r), group.dof))
        grouped.update(zip(group.members, group.sources, strict=True))
    for index, quantity in enumerate(quantities):
        for position, component in enumerate(quantity.components):
            if (index, position) not in grouped:
                terms.append((float(slopes[index] * component.u) ** 2, component.dof))
    return terms


def shifted_outputs(measurement: Measurement, multiple: float) -> Array:
    """By output and input: how the output changes when that input alone moves by a multiple of its u."""
    model, count = measurement.model, len(measurement.u)
    points = measurement.values[:, None] + np.diag(multiple * measurement.u)
    estimates = np.array([[model.value(output)] for output in model.outputs])
    with np.errstate(all="ignore"):
        return np.where(measurement.u > 0, np.array(model.run(dict(enumerate(points)), count)) - estimates, 0.0)


def gum_framework(measurement: Measurement) -> list[Gum]:
    tangent = 3 * measurement.contributions
    # NaN, where the model is undefined on one side, stays NaN.
    gaps = np.maximum(
        np.abs(shifted_outputs(measurement, 3) - tangent), np.abs(shifted_outputs(measurement, -3) + tangent)
    )
    return [_framework(measurement, output, nonlinearity) for output, nonlinearity in enumerate(gaps)]


def _framework(measurement: Measurement, output: int, nonlinearity: Array) -> Gum:
    value = measurement.model.value(measurement.model.outputs[output])
    combined = combine(measurement, output)
    contributions = measurement.contributions[output]
    nonlinearity = np.where(nonlinearity <= measurement.rounding_error(output), 0.0, nonlinearity)
    rows = [
        BudgetRow(
            name=quantity.name,
            value=quantity.value,
            u=quantity.u,
            dof=quantity.dof,
            sensitivity=measurement.sensitivities[output, index] + 0.0,
            contribution=abs(contributions[index]),
            share=100 * (contributions[index] / combined.u) ** 2 if combined.u else None,
            nonlinearity=nonlinearity[index],
        )
        for index, quantity in enumerate(measurement.quantities)
    ]
    off_diagonal = measurement.r - np.eye(len(rows))
    return Gum(
        value=value,
        u=combined.u,
        dof=combined.dof,
        k=combined.k,
        U=combined.expanded,
        interval=(value - combined.expanded, value + combined.expanded),
        covariance_term=float(np.einsum("i,ij,j->", contributions, off_diagonal, contributions)),
        budget=rows,
    )


def output_correlation(measurement: Measurement) -> Array:
    """NaN for an output without uncertainty."""
    contributions = measurement.contributions
    u = np.sqrt([combined_variance(row, measurement.r) or math.nan for row in contributions])
    covariance = np.einsum("aj,bj->ab", np.einsum("ai,ij->aj", contributions, measurement.r), contributions)
    return correlation_from(covariance, u)


def correlation_from(covariance: Array, u: Array) -> Array:
    r: Array = np.clip((covariance + covariance.T) / 2 / np.outer(u, u), -1, 1)
    np.fill_diagonal(r, u / u)
    return r
