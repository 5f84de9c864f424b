"""Analysis of variance for the random-effects model, with one factor or two."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array

RESIDUAL = "residual"


@dataclass(frozen=True)
class Term:
    name: str
    ss: float
    dof: int
    tested_against: str = ""
    # Its variance component is (its mean square − that of `above`) / `count`.
    above: str = ""
    count: float = 1.0

    @property
    def ms(self) -> float:
        return self.ss / self.dof


def _squares(deviations: Array, values: Array, times: Array | float = 1.0) -> float:
    """Deviations that are only rounding count as none."""
    return float(
        np.sum(times * np.where(np.abs(deviations) > 4 * math.ulp(float(np.abs(values).max())), deviations, 0) ** 2)
    )


def one_way(name: str, groups: Sequence[Sequence[float]]) -> list[Term]:
    counts, values = np.array([len(group) for group in groups]), np.concatenate(groups)
    centred = values - np.median(values)
    group_of = np.repeat(np.arange(len(groups)), counts)
    means = np.bincount(group_of, centred) / counts
    typical = (len(values) - np.sum(counts**2) / len(values)) / (len(groups) - 1)
    return [
        Term(
            name,
            _squares(means - centred.mean(), values, counts.astype(float)),
            len(groups) - 1,
            RESIDUAL,
            RESIDUAL,
            typical,
        ),
        Term(RESIDUAL, _squares(centred - means[group_of], values), len(values) - len(groups)),
    ]


def two_way(names: Sequence[str], values: Array, *, nested: bool) -> list[Term]:
    """`values` is by the first factor's level, the second's, and replicate."""
    (a, b, n), centred = values.shape, values - np.median(values)
    cells, grand = centred.mean(axis=2), centred.mean()
    rows, columns = cells.mean(axis=1, keepdims=True), cells.mean(axis=0, keepdims=True)
    first, second = names
    residual = Term(RESIDUAL, _squares(centred - cells[:, :, None], values), a * b * (n - 1))
    between = b * n * _squares(rows - grand, values)
    if nested:
        inner = Term(second, n * _squares(cells - rows, values), a * (b - 1), RESIDUAL, RESIDUAL, n)
        return [Term(first, between, a - 1, second, second, b * n), inner, residual]
    interaction = Term(
        "interaction", n * _squares(cells - rows - columns + grand, values), (a - 1) * (b - 1), RESIDUAL, RESIDUAL, n
    )
    # Without replicates, the interaction is all that there is to judge by.
    below = [interaction, residual] if n > 1 else [Term(RESIDUAL, interaction.ss, interaction.dof)]
    return [
        Term(first, between, a - 1, RESIDUAL, below[0].name, b * n),
        Term(second, a * n * _squares(columns - grand, values), b - 1, RESIDUAL, below[0].name, a * n),
        *below,
    ]


def components(terms: Sequence[Term]) -> dict[str, float]:
    """Variances, of which some may be negative."""
    ms = {term.name: term.ms for term in terms}
    return {term.name: (term.ms - ms.get(term.above, 0.0)) / term.count for term in terms}


def total_dof(terms: Sequence[Term]) -> float:
    """Satterthwaite's, for the sum of the components that are positive."""
    weights = dict.fromkeys((term.name for term in terms), 0.0)
    for term in (term for term in terms if components(terms)[term.name] > 0):
        weights[term.name] += 1 / term.count
        if term.above:
            weights[term.above] -= 1 / term.count
    parts = [(weights[term.name] * term.ms, term.dof) for term in terms]
    return sum(part for part, _ in parts) ** 2 / sum(part**2 / dof for part, dof in parts)
