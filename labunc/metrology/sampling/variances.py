"""The three levels of the duplicate design, and each method's estimate of their variances."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.statistics import huber

# With these, the robust figures are those of the Royal Society of Chemistry's ROBAN program.
CLIP, BETA = 1.5, 0.7785
MEAN_RANGE_OF_TWO = 1.128

# Each component as weights on the variances of analyses, of samples and of target means.
BALANCED = {"analysis": (1, 0, 0), "sampling": (-1 / 2, 1, 0), "between": (0, -1 / 2, 1)}
UNBALANCED = {"analysis": (1, 0, 0), "sampling": (-3 / 4, 3 / 4, 0), "between": (1 / 12, -5 / 12, 1)}


@dataclass(frozen=True)
class Levels:
    """Each pair's own estimate of its level's variance, and the targets' means."""

    analyses: Array  # in the balanced design, the first samples' and then the second samples'
    samples: Array
    means: Array
    balanced: bool

    @classmethod
    def of(cls, results: Array) -> "Levels":
        """A row for each target: a pair, and then the other sample's one or two results."""
        first, second, balanced = results[:, :2], results[:, 2:], results.shape[1] == 4
        pairs = np.vstack([first, second]) if balanced else first
        gaps = first.mean(axis=1) - second.mean(axis=1)
        # (7.1 + 7.3)/2 and 7.2 are a tie, whatever binary arithmetic makes of them.
        gaps[np.abs(gaps) <= 4 * np.spacing(np.abs(results).max(axis=1))] = 0
        return cls(
            (pairs[:, 0] - pairs[:, 1]) ** 2 / 2,
            gaps**2 * (1 / 2 if balanced else 2 / 3),
            results.mean(axis=1),
            balanced,
        )

    @property
    def weights(self) -> Mapping[str, tuple[float, float, float]]:
        return BALANCED if self.balanced else UNBALANCED

    @property
    def dof(self) -> tuple[int, int, int]:
        return len(self.analyses), len(self.samples), len(self.means) - 1


@dataclass(frozen=True)
class Estimate:
    mean: float
    variances: tuple[float, float, float]
    levels: Levels

    def component(self, name: str) -> float:
        """It may come out negative, and is 0 if it is within rounding of that."""
        terms = [weight * variance for weight, variance in zip(self.levels.weights[name], self.variances, strict=True)]
        return sum(terms) if abs(sum(terms)) > 1e-12 * max(map(abs, terms)) else 0.0

    def sd(self, name: str) -> float:
        return math.sqrt(max(self.component(name), 0))


def _estimate(levels: Levels, pooled: Callable[[Array], float], mean: float, sd: float) -> Estimate:
    ties = np.ptp(levels.means) <= 4 * math.ulp(mean)
    return Estimate(mean, (pooled(levels.analyses), pooled(levels.samples), 0.0 if ties else sd**2), levels)


def classical(levels: Levels) -> Estimate:
    return _estimate(levels, lambda q: float(q.mean()), float(levels.means.mean()), float(levels.means.std(ddof=1)))


def from_ranges(levels: Levels) -> Estimate:
    def pooled(q: Array) -> float:
        return float(np.sqrt(2 * q).mean() / MEAN_RANGE_OF_TWO) ** 2

    return _estimate(levels, pooled, float(levels.means.mean()), float(levels.means.std(ddof=1)))


def robust(levels: Levels) -> Estimate:
    centre, scale = huber(levels.means, CLIP * math.sqrt(1 - 1 / len(levels.means)), 1 / math.sqrt(BETA))
    return _estimate(levels, robust_variance, centre, scale)


def robust_variance(q: Array) -> float:
    """Solve V = Σ min(q, c²V)/(βG) exactly, by clipping one more of the largest until the rest fit."""
    ordered = np.sort(q)
    denominators = BETA * len(q) - np.arange(len(q)) * CLIP**2
    possible = denominators > 0
    candidates = np.cumsum(ordered)[::-1][possible] / denominators[possible]
    fits = ordered[::-1][possible] <= CLIP**2 * candidates
    return float(candidates[np.argmax(fits) if fits.any() else -1])
