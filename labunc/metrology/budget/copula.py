"""Correlated inputs of any shape: normal scores with an adjusted correlation, turned into each input's quantiles."""

import math
from collections.abc import Sequence
from functools import cache, reduce

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array
from labunc.metrology.budget.shapes import Normal, Shape

# A score beyond 7 comes once in 4 × 10¹¹ draws.
REACH, POINTS = 7.0, 4097
SCORES: Array = np.linspace(-REACH, REACH, POINTS)
WEIGHTS: Array = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
HERMITE_TERMS = 60
COARSE = slice(None, None, 8)


def quantile_table(shapes: Sequence[Shape]) -> Array:
    """The quantiles at SCORES of the sum of independent deviations."""
    return reduce(_table_of_sum, (shape.quantile(SCORES) for shape in shapes))


def _table_of_sum(first: Array, second: Array) -> Array:
    """P(X + Y ≤ t) is the mean of P(X ≤ t − Y), which is smooth if X is the wider of the two."""
    narrow, wide = sorted((first, second), key=lambda table: float(np.ptp(np.interp([-1, 1], SCORES, table))))
    weights = WEIGHTS[COARSE] / WEIGHTS[COARSE].sum()
    totals = (first + second)[::4]
    scores = np.interp(totals[:, None] - narrow[COARSE], wide, SCORES, left=-40, right=40)
    below = np.einsum("ij,j->i", special.ndtr(scores), weights)
    reached = np.maximum.accumulate(special.ndtri(np.clip(below, 1e-16, 1 - 1e-16)))
    return np.interp(SCORES, reached, totals)


def look_up(table: Array, scores: Array) -> Array:
    position = np.clip((scores + REACH) * ((POINTS - 1) / (2 * REACH)), 0, POINTS - 1.000001)
    cell = position.astype(np.intp)
    position -= cell
    position *= np.diff(table)[cell]
    position += table[cell]
    return position


@cache
def _hermite_basis() -> Array:
    """The orthonormal polynomials of the normal distribution, from the first degree up, times the weights."""
    rows = [np.ones(POINTS), SCORES]
    for n in range(1, HERMITE_TERMS):
        rows.append((SCORES * rows[n] - math.sqrt(n) * rows[n - 1]) / math.sqrt(n + 1))
    basis: Array = np.array(rows[1:]) * WEIGHTS
    return basis


def linear_coefficients(first: float = 1.0) -> Array:
    """Those of an input whose expected value is proportional to its score, with this correlation between them."""
    return np.append(first, np.zeros(HERMITE_TERMS - 1))


def hermite_coefficients(table: Array) -> Array:
    """By Mehler's formula, inputs with coefficients a and b and scores correlated by ρ have r = Σ aₙbₙρⁿ."""
    coefficients: Array = np.einsum("ij,j->i", _hermite_basis(), table - np.sum(table * WEIGHTS))
    return coefficients / math.hypot(*coefficients)


def correlation_reached(products: Array, rho: Array) -> Array:
    """`products` holds aₙbₙ by n and pair."""
    reached: Array = rho * np.polynomial.polynomial.polyval(rho, products, tensor=False)
    return reached


def score_correlation(products: Array, r: Array) -> Array:
    """The ρ that gives each pair its r, or comes nearest. r grows with ρ, so bisection finds it."""
    low, high = -np.ones_like(r), np.ones_like(r)
    for _ in range(55):
        middle = (low + high) / 2
        short = correlation_reached(products, middle) < r
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    rho = (low + high) / 2
    return np.where(np.abs(rho) > 1 - 1e-9, np.sign(rho), rho)


def merged_normals(shapes: Sequence[Shape]) -> list[Shape]:
    """The same sum with its normal parts as one, which is quicker to draw."""
    sd = math.hypot(*(shape.sd for shape in shapes if isinstance(shape, Normal)))
    return [shape for shape in shapes if not isinstance(shape, Normal)] + [Normal(sd)] * bool(sd)
