"""The Bayesian slope of a line through the origin, with a flat prior, by quadrature."""

import math
from collections import defaultdict

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.curve.result import Posterior
from labunc.metrology.curve.study import CurveStudy
from labunc.metrology.errors import StudyError

MAX_LEVELS = 200


def _levels(study: CurveStudy) -> Array:
    """x, mean, s and n: as stated, or from the replicates at each x. A level at 0 says nothing about the slope."""
    replicates: defaultdict[float, list[float]] = defaultdict(list)
    levels = []
    for point in (point for point in study.points if point.x):
        if point.s is None:
            replicates[point.x].append(point.y)
        else:
            levels.append((point.x, point.y, point.s, float(point.n or 1)))
    levels += [
        (x, float(np.mean(y)), float(np.std(y, ddof=1)) if len(y) > 1 else 0.0, len(y)) for x, y in replicates.items()
    ]
    if (
        study.intercept
        or study.degree != 1
        or not 2 <= len(levels) <= MAX_LEVELS
        or not all(s and n > 1 for _, _, s, n in levels)
    ):
        raise StudyError(
            "bayes",
            f"The Bayesian slope needs a straight line through the origin, and 2 to {MAX_LEVELS} levels that each have "
            "replicates with some scatter, or s and n.",
        )
    return np.array(levels).T


def bayesian_slope(study: CurveStudy, variance_cv: float | None, probability: float) -> Posterior:
    """The posterior is a product of t densities, one for each level."""
    x, y, s, n = _levels(study)
    a = 2 + 1 / variance_cv**2 if variance_cv else 0.0
    b = (a - 1) * s**2 if variance_cv else 0.0
    dof = n - 1 + 2 * a
    centres, scales = y / x, np.sqrt(((n - 1) * s**2 + 2 * b) / (n * x**2 * dof))
    # Fine near every level's own slope, where a peak can be, and between them; ever coarser in the tails.
    width, reach = 1 / math.sqrt(np.sum(1 / scales**2)), np.sinh(np.linspace(-14, 14, 100_000 // len(x)))
    slopes = np.unique(np.append(centres[:, None] + width * reach, np.linspace(centres.min(), centres.max(), 20_000)))
    logarithm = sum(
        -(d + 1) / 2 * np.log1p(((slopes - c) / w) ** 2 / d) for c, w, d in zip(centres, scales, dof, strict=True)
    )
    density = np.exp(logarithm - np.max(logarithm))
    masses, middles = np.diff(slopes) * (density[1:] + density[:-1]), (slopes[1:] + slopes[:-1]) / 2
    masses /= masses.sum()
    mean = float(np.sum(masses * middles))
    low, high = np.interp([(1 - probability) / 2, (1 + probability) / 2], np.cumsum(masses), slopes[1:])
    return Posterior(value=mean, u=math.sqrt(np.sum(masses * (middles - mean) ** 2)), interval=(low, high))
