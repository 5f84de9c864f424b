"""Between coverage probabilities and coverage factors."""

import math

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array
from labunc.metrology.schema import Coverage


def factor_for(probability: float, dof: float = math.inf) -> float:
    """The two-sided quantile of t, or of the normal distribution for infinite degrees of freedom."""
    upper = (1 + probability) / 2
    return float(special.ndtri(upper) if math.isinf(dof) else special.stdtrit(dof, upper))


def coverage_probability(coverage: Coverage, default: float = 0.95) -> float:
    """The stated probability, or the normal probability of the stated k."""
    if coverage.k is not None:
        return math.erf(coverage.k / math.sqrt(2))
    return coverage.probability or default


def coverage_factor(coverage: Coverage, dof: float = math.inf) -> float:
    return coverage.k or factor_for(coverage_probability(coverage), dof)


def coverage_factors(coverage: Coverage, dof: Array) -> Array:
    upper = (1 + coverage_probability(coverage)) / 2
    return (
        np.full(len(dof), coverage.k)
        if coverage.k
        else np.where(np.isinf(dof), special.ndtri(upper), special.stdtrit(dof, upper))
    )


def region_factors(probability: float, dimensions: int) -> tuple[float, float]:
    """The factors of the ellipsoidal and the rectangular coverage region (JCGM 102, 6.5.3)."""
    outside = 1 - probability
    return math.sqrt(special.chdtri(dimensions, outside)), float(-special.ndtri(outside / (2 * dimensions)))


def coverage_factor_or_two(coverage: Coverage) -> float:
    """For the kinds whose k is 2 unless the study says otherwise."""
    return coverage_factor(coverage) if coverage.k or coverage.probability else 2.0
