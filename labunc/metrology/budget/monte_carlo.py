"""Propagation of distributions (JCGM 101), and the validation of the GUM interval by it."""

import math
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.blocks import BLOCK, in_order, stream
from labunc.metrology.budget import sample
from labunc.metrology.budget.gum import correlation_from
from labunc.metrology.budget.joint import CannotSample, JointDistribution
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.result import Gum, MonteCarlo, MonteCarloRow, Validation
from labunc.metrology.budget.simulation import Moments, Simulation, Stability, adaptive_cap, kept_outputs, simulate
from labunc.metrology.progress import Progress, part
from labunc.metrology.rounding import numerical_tolerance, percent_text
from labunc.metrology.schema import Caution

BUDGET_TRIALS = 100_000
REGION_POINTS = 1_000
LEAST_TRIALS_OUTSIDE = 2


@dataclass(frozen=True)
class Propagated:
    outputs: list[MonteCarlo]
    validations: list[Validation]
    correlation: Array
    points: list[list[float]]
    cautions: list[Caution]


class Propagation:
    """Raises CannotSample where Monte Carlo has nothing to say."""

    def __init__(self, measurement: Measurement, gums: list[Gum]) -> None:
        self._measurement, self._gums = measurement, gums
        self._settings = measurement.study.monte_carlo
        self._seed = self._settings.stated_or_new_seed()
        self._joint = JointDistribution(measurement)
        self._behind = [measurement.uncertain_behind(output) for output in measurement.model.outputs]
        self._tail_dof = [self._joint.tail_dof(indices) for indices in self._behind]
        self._rounding = [measurement.rounding_error(output) for output in range(len(gums))]

    def run(self, progress: Progress, *, with_budget: bool = True) -> Propagated:
        probability, wanted = self._measurement.probability, self._settings.trials
        self._check_enough(adaptive_cap(len(self._gums)) if wanted == "adaptive" else wanted, discarded=0)
        stability = Stability(probability, [dof > 2 for dof in self._tail_dof], self._tolerance)
        simulation = simulate(self._measurement, self._joint, self._seed, stability, part(progress, 0, 0.9))
        self._check_enough(simulation.moments.count, simulation.trials - simulation.moments.count)
        budgets = self._budgets(part(progress, 0.9, 1)) if with_budget else [[] for _ in self._gums]

        points = simulation.values[:, :REGION_POINTS].tolist()  # before ordering parts the outputs of one trial
        outputs = [self._summary(simulation, output, rows) for output, rows in enumerate(budgets)]
        u = np.array([summary.u or math.nan for summary in outputs])
        return Propagated(
            outputs=outputs,
            validations=[self._validation(output, summary) for output, summary in enumerate(outputs)],
            correlation=correlation_from(simulation.moments.covariance, u),
            points=points,
            cautions=self._joint.cautions,
        )

    def _check_enough(self, kept: int, discarded: int) -> None:
        probability = self._measurement.probability
        if kept * (1 - probability) >= LEAST_TRIALS_OUTSIDE:
            return
        if discarded:
            raise CannotSample(
                "trials_discarded",
                f"Monte Carlo gave no result: {discarded:,} of {kept + discarded:,} trials fell outside the bounds or "
                "where the model is undefined. Check the bounds against the values.",
            )
        raise CannotSample(
            "too_few_trials",
            f"Monte Carlo was not run: {kept:,} trials are too few to find an interval that covers "
            f"{percent_text(probability)}. Use more trials, or state the coverage as a lower probability.",
        )

    def _tolerance(self, output: int, u: float, half_width: float) -> float:
        """δ comes from the Monte Carlo u; where there is none, from the GUM's U."""
        scale = u if self._tail_dof[output] > 2 and math.isfinite(u) else self._gums[output].U or half_width
        delta = numerical_tolerance(scale, self._settings.digits) if math.isfinite(scale) else 0.0
        return max(delta, self._rounding[output])

    def _summary(self, simulation: Simulation, output: int, budget: list[MonteCarloRow]) -> MonteCarlo:
        probability, ordered = self._measurement.probability, simulation.values[output]
        sample.order_tails(ordered, probability)
        interval = sample.symmetric_interval(ordered, probability)
        varies = ordered[-1] - ordered[0] > 2 * self._rounding[output]
        return MonteCarlo(
            value=simulation.moments.mean[output] if self._tail_dof[output] > 1 else None,
            u=simulation.moments.sd[output] * varies if self._tail_dof[output] > 2 else None,
            median=sample.median(ordered),
            interval=interval,
            shortest=sample.shortest_interval(ordered, probability),
            interval_error=sample.interval_error(ordered, probability),
            trials=simulation.trials,
            seed=self._seed,
            converged=simulation.converged,
            discarded_fraction=1 - len(ordered) / simulation.trials,
            histogram=sample.histogram(ordered, interval) if varies else None,
            budget=budget,
        )

    def _validation(self, output: int, summary: MonteCarlo) -> Validation:
        """JCGM 101, 8.2."""
        (low, high), gum = summary.interval, self._gums[output]
        tolerance = self._tolerance(output, math.nan if summary.u is None else summary.u, (high - low) / 2)
        d_low, d_high = abs(gum.interval[0] - low), abs(gum.interval[1] - high)
        return Validation(tolerance=tolerance, d_low=d_low, d_high=d_high, valid=max(d_low, d_high) <= tolerance)

    def _budgets(self, progress: Progress) -> list[list[MonteCarloRow]]:
        """Each output's standard deviation when one input varies and the rest stay at their estimates."""
        measurement, varied = self._measurement, list(self._joint.marginals)

        def alone(rank: int) -> Array:
            rng, index = stream(self._seed, 1, rank), varied[rank]
            with np.errstate(all="ignore"):
                blocks = ({index: self._joint.draw_alone(index, rng, BLOCK)} for _ in range(BUDGET_TRIALS // BLOCK))
                first, *others = (Moments.of(kept_outputs(measurement, trials, BLOCK)) for trials in blocks)
                return sum(others, first).sd

        contributions = np.zeros((len(self._gums), len(measurement.names)))
        with closing(in_order(alone, range(len(varied)))) as spreads:
            for done, (index, spread) in enumerate(zip(varied, spreads, strict=True)):
                progress(done / len(varied), "Monte Carlo, one input at a time")
                if self._joint.marginals[index].tail_dof <= 2:
                    spread = np.array([math.nan if index in behind else 0.0 for behind in self._behind])
                contributions[:, index] = np.where(spread <= self._rounding, 0.0, spread)
        return [
            [MonteCarloRow(name=name, contribution=size) for name, size in zip(measurement.names, row, strict=True)]
            for row in contributions
        ]
