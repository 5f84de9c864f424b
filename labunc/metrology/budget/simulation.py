"""Run the trials: a fixed number, or until the figures are stable (JCGM 101, 7.9)."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.blocks import BLOCK, in_order, stream
from labunc.metrology.budget.joint import JointDistribution
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.sample import symmetric_ranks
from labunc.metrology.progress import Progress
from labunc.metrology.schema import MAX_TRIALS, limits_of

ADAPTIVE_CAP = 50_000_000
LEAST_CAP = 10_000_000
# The standard error from fewer batches is too uncertain to stop on.
LEAST_BATCHES = 10
STAGE = "Monte Carlo"

# δ for an output, from its index, its Monte Carlo u and its interval's half-width.
Tolerance = Callable[[int, float, float], float]


def adaptive_cap(outputs: int) -> int:
    """Every trial is kept in memory, so more outputs allow fewer."""
    return max(LEAST_CAP, min(ADAPTIVE_CAP, MAX_TRIALS // outputs))


@dataclass(frozen=True)
class Moments:
    count: int
    mean: Array
    products: Array  # of deviations from the mean, summed, by pair of outputs

    @classmethod
    def of(cls, values: Array) -> "Moments":
        count = values.shape[1]
        # Deviations from one trial keep their digits, and are exactly 0 for an output that does not vary.
        first = values[:, :1] if count else np.zeros((len(values), 1))
        deviations = values - first
        offset = deviations.sum(axis=1) / max(count, 1)
        deviations -= offset[:, None]
        return cls(count, first[:, 0] + offset, np.einsum("in,jn->ij", deviations, deviations))

    def __add__(self, other: "Moments") -> "Moments":
        if not (self.count and other.count):
            return self if self.count else other
        count, gap = self.count + other.count, other.mean - self.mean
        products = self.products + other.products + np.outer(gap, gap) * (self.count * other.count / count)
        return Moments(count, self.mean + gap * (other.count / count), products)

    @property
    def covariance(self) -> Array:
        return self.products / (self.count - 1) if self.count > 1 else self.products * math.nan

    @property
    def sd(self) -> Array:
        return np.sqrt(np.diagonal(self.covariance))


@dataclass(frozen=True)
class Simulation:
    values: Array  # by output and trial, without the discarded ones
    moments: Moments
    trials: int
    converged: bool | None


def kept_outputs(measurement: Measurement, trials: Mapping[int, Array], size: int) -> Array:
    """The outputs, less the trials outside any bounds or outside the model's domain."""
    values = np.array(measurement.model.run(trials, size))
    keep = np.isfinite(values).all(axis=0)
    study = measurement.study
    bounded = [(study.inputs[index].bounds, drawn) for index, drawn in trials.items()]
    for bounds, drawn in [*bounded, *zip((output.bounds for output in study.outputs), values, strict=True)]:
        if bounds:
            lower, upper = limits_of(bounds)
            keep &= (drawn >= lower) & (drawn <= upper)
    return values if keep.all() else values[:, keep]


class Stability:
    """Whether twice the standard error of each figure, judged from batches of trials, is within its limit."""

    def __init__(self, probability: float, has_moments: list[bool], tolerance: Tolerance) -> None:
        self._size = max(math.ceil(100 / max(1 - probability, 1e-12)), 10_000)
        self._ranks = symmetric_ranks(self._size, probability)
        self._has_moments = has_moments
        self._tolerance = tolerance
        self._batches = Moments.of(np.empty((4 * len(has_moments), 0)))

    def reached(self, values: Array, u: Array) -> float:
        """The share of the needed trials that have been run: 1 or more once the figures are stable."""
        done, complete = self._batches.count, values.shape[1] // self._size
        if complete > done:
            batches = values[:, done * self._size : complete * self._size].reshape(len(values), -1, self._size)
            ends = [np.partition(batches, rank, axis=2)[:, :, rank] for rank in self._ranks]
            figures = [*ends, batches.mean(2), batches.std(2, ddof=1)]
            self._batches += Moments.of(np.concatenate(figures))
        if complete < LEAST_BATCHES:
            return 0.0
        errors = (2 * self._batches.sd / math.sqrt(complete)).reshape(4, -1)
        low, high, _, _ = self._batches.mean.reshape(4, -1)
        shares = []
        for output, has_moments in enumerate(self._has_moments):
            delta = self._tolerance(output, float(u[output]), float(high[output] - low[output]) / 2)
            error, limit = (errors[:, output].max(), delta / 5) if has_moments else (errors[:2, output].max(), delta)
            shares.append(1.0 if error <= limit else np.nan_to_num(limit / error) ** 2)
        return float(min(shares))


def simulate(
    measurement: Measurement, joint: JointDistribution, seed: int, stability: Stability, progress: Progress
) -> Simulation:
    outputs = len(measurement.model.outputs)
    wanted = measurement.study.monte_carlo.trials
    most = adaptive_cap(outputs) if wanted == "adaptive" else wanted

    def block(first: int) -> tuple[int, Array, Moments]:
        size = min(BLOCK, most - first)
        with np.errstate(all="ignore"):
            kept = kept_outputs(measurement, joint.draw(stream(seed, 0, first // BLOCK), size), size)
            return size, kept, Moments.of(kept)

    values = np.empty((outputs, most))  # the system hands over the memory only as it is filled
    moments, trials, reached, shown = Moments.of(values[:, :0]), 0, 0.0, 0.0
    with closing(in_order(block, range(0, most, BLOCK))) as blocks, np.errstate(all="ignore"):
        for size, kept, block_moments in blocks:
            values[:, moments.count : moments.count + block_moments.count] = kept
            moments, trials = moments + block_moments, trials + size
            if wanted == "adaptive":
                reached = stability.reached(values[:, : moments.count], moments.sd)
            if reached >= 1 or not moments.count:
                break
            shown = max(shown, reached, trials / most)
            progress(shown, STAGE)
    return Simulation(values[:, : moments.count], moments, trials, reached >= 1 if wanted == "adaptive" else None)
