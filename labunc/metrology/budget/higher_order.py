"""The law of propagation with its next terms (JCGM 100, note to 5.1.2), for normal inputs, correlated or not.

Inputs are measured in their own u throughout, so the covariance matrix is the correlation matrix R.
"""

import math

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.result import Gum, HigherOrder, HigherOrderRow
from labunc.metrology.progress import Progress

DIRECTIONS_AT_ONCE = 4096
MAX_ROWS = 20
STAGE = "Higher-order terms"


def higher_order(measurement: Measurement, gums: list[Gum], progress: Progress) -> list[HigherOrder | None]:
    uncertain = np.flatnonzero(measurement.u)
    if not len(uncertain):
        return [None] * len(gums)
    r = measurement.r[np.ix_(uncertain, uncertain)]
    names = [measurement.names[index] for index in uncertain]
    with np.errstate(all="ignore"):
        hessians = _hessians(measurement, uncertain, progress)
        return [
            _with_terms(gum, names, r, hessians[output], _third_order_term(measurement, output, uncertain, r))
            for output, gum in enumerate(gums)
        ]


def _expand(measurement: Measurement, uncertain: np.ndarray, directions: Array, order: int) -> Array:
    along = {int(index): row * measurement.u[index] for index, row in zip(uncertain, directions, strict=True)}
    return measurement.model.expand(along, order, measurement.model.outputs)


def _hessians(measurement: Measurement, uncertain: np.ndarray, progress: Progress) -> Array:
    """Along eᵢ + eⱼ the second coefficient is (Hᵢᵢ + Hⱼⱼ)/2 + Hᵢⱼ, and along 2eᵢ it is 2Hᵢᵢ."""
    count = len(uncertain)
    rows, columns = np.triu_indices(count)
    curvature = np.empty((len(measurement.model.outputs), count, count))
    for first in range(0, len(rows), DIRECTIONS_AT_ONCE):
        progress(first / len(rows), STAGE)
        i, j = rows[first : first + DIRECTIONS_AT_ONCE], columns[first : first + DIRECTIONS_AT_ONCE]
        directions = np.zeros((count, len(i)))
        directions[i, np.arange(len(i))] = 1
        directions[j, np.arange(len(i))] += 1
        curvature[:, i, j] = curvature[:, j, i] = _expand(measurement, uncertain, directions, 2)
    half_diagonal = np.diagonal(curvature, axis1=1, axis2=2) / 4
    hessians: Array = curvature - half_diagonal[:, :, None] - half_diagonal[:, None, :]
    return hessians


def _third_order_term(measurement: Measurement, output: int, uncertain: np.ndarray, r: Array) -> float:
    """Σ gᵢ Rᵢⱼ Tⱼₖₗ Rₖₗ, which is Σ T(w, l, l) with w = Rg and l each column of a root of R."""
    w = r @ measurement.contributions[output, uncertain]
    length = float(np.linalg.norm(w))
    if not length:
        return 0.0
    w, root = w[:, None] / length, matrix_root(r)
    cubic = _expand(measurement, uncertain, np.hstack([w + root, w - root, w]), 3)[output]
    # The third coefficients along w + l and w − l, less twice that along w, leave T(w, l, l).
    return length * float(np.sum(cubic[:-1] - cubic[-1]))


def matrix_root(r: Array) -> Array:
    """The symmetric square root, which a singular matrix has too. Eigenvalues at or below rounding count as 0."""
    if np.count_nonzero(r) == len(r):
        return np.eye(len(r))
    values, vectors = np.linalg.eigh(r)
    root: Array = (vectors * np.sqrt(np.where(values > 1e-14 * len(r), values, 0))) @ vectors.T
    return root


def _with_terms(gum: Gum, names: list[str], r: Array, hessian: Array, third: float) -> HigherOrder | None:
    by_pair = hessian * (r @ hessian @ r) / 2
    variance = gum.u**2 + float(by_pair.sum()) + third
    value = gum.value + float(np.sum(hessian * r)) / 2
    if not (0 <= variance < math.inf and math.isfinite(value)):
        return None
    by_pair = np.triu(by_pair) + np.triu(by_pair, 1)
    largest = np.unravel_index(np.argsort(-np.abs(by_pair), axis=None, kind="stable")[:MAX_ROWS], by_pair.shape)
    terms = {f"{names[i]} × {names[j]}": float(by_pair[i, j]) for i, j in zip(*largest, strict=True)}
    terms["other pairs"] = float(by_pair.sum()) - sum(terms.values())
    terms["third derivatives"] = third
    rows = [
        HigherOrderRow(name=name, variance=part, share=100 * part / variance)
        for name, part in terms.items()
        if variance and abs(part) > 1e-12 * variance
    ]
    u = math.sqrt(variance)
    return HigherOrder(value=value, u=u, interval=(value - gum.k * u, value + gum.k * u), budget=rows)
