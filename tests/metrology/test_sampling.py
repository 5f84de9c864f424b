import math

import numpy as np
import pytest
from scipy import stats

from labunc.metrology import evaluate
from labunc.metrology.sampling.variances import BETA, CLIP, robust_variance
from labunc.metrology.statistics import cochran_critical, grubbs_critical, grubbs_outliers
from tests.studies import codes_of, example, refusal_of

approx = pytest.approx


def campaign(rows, **keys):
    targets = [
        {"name": str(n), "samples": [list(row[:2]), list(row[2:])]}
        for n, row in enumerate(np.array(rows, float).tolist())
    ]
    return {"format": 1, "kind": "sampling", "title": "A test", "targets": targets, **keys}


def simulated(seed, count, between=3, sampling=2, analysis=1):
    rng = np.random.default_rng(seed)
    samples = 50 + rng.normal(0, between, (count, 1)) + rng.normal(0, sampling, (count, 2))
    return samples.repeat(2, axis=1) + rng.normal(0, analysis, (count, 4))


@pytest.mark.parametrize("results", [4, 3])
def test_every_method_recovers_the_variances_of_normal_data(results):
    result = evaluate(campaign(simulated(1, 20_000)[:, :results]))
    for method in filter(None, (result.classical, result.robust, result.range)):
        assert (method.s_between, method.s_sampling, method.s_analysis) == approx((3, 2, 1), rel=0.025)
    assert (result.range is None) == (results == 3)


@pytest.mark.parametrize("results", [4, 3])
def test_confidence_intervals_cover_95_times_in_100(results):
    true = {"s_between": 3, "s_sampling": 2, "s_analysis": 1, "s_measurement": math.sqrt(5)}
    intervals = [evaluate(campaign(simulated(seed, 10)[:, :results])).intervals for seed in range(500)]
    for name, s in true.items():
        assert np.mean([low <= s <= high for low, high in (interval[name] for interval in intervals)]) == approx(
            0.95, abs=0.03
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_robust_variance_solves_its_equation(seed):
    q = np.random.default_rng(seed).standard_t(2, seed + 2) ** 2
    variance = robust_variance(q)
    assert variance == approx(np.minimum(q, CLIP**2 * variance).mean() / BETA)
    assert variance > 0


def test_order_scale_and_origin_change_nothing():
    rows = simulated(2, 12)
    expected = evaluate(campaign(rows)).robust
    moved = evaluate(campaign(1e9 + 1000 * rows[::-1, [3, 2, 0, 1]])).robust
    assert (moved.s_between, moved.s_sampling, moved.s_analysis) == approx(
        [1000 * s for s in (expected.s_between, expected.s_sampling, expected.s_analysis)]
    )


def test_critical_values_are_those_of_iso_5725_2():
    assert [grubbs_critical(10, 0.05), grubbs_critical(20, 0.01)] == approx([2.290, 3.001], abs=1e-3)
    assert [cochran_critical(10, 1, 0.05), cochran_critical(8, 2, 0.01)] == approx([0.602, 0.615], abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_grubbs_is_repeated_as_if_from_scratch(seed):
    values = np.append(np.random.default_rng(seed).standard_t(1, 40), 1e18)
    left, flagged = list(range(41)), []
    while (scores := np.abs(stats.zscore(values[left], ddof=1))).max() > grubbs_critical(len(left), 0.05):
        flagged.append(left.pop(scores.argmax()))
    assert grubbs_outliers(values) == flagged


def test_ties_that_binary_arithmetic_parts_are_still_ties():
    study = campaign([[n + 0.1, n + 0.7, n + 0.3, n + 0.5] for n in range(9)])
    assert "zero_robust_scale" in codes_of(study)
    assert evaluate(study).outliers == []


def test_results_without_any_spread_or_around_zero_give_nulls():
    assert evaluate(campaign([[5] * 4] * 3)).classical.share_sampling is None
    result = evaluate(campaign([[-1, 1, -2, 2], [1, -1, 2, -2]]))
    assert (result.log, result.classical.U_measurement_percent) == (None, None)
    assert "few_targets" in {warning.code for warning in result.warnings}


@pytest.mark.parametrize(
    ("study", "method"),
    [
        (example("sampling-diesel-sulfur"), "robust"),
        (example("sampling-rounded-results"), "classical"),
        (campaign(simulated(1, 15)), "classical"),
        (campaign(np.exp(simulated(4, 60) / 4)), "log"),
    ],
)
def test_recommendation(study, method):
    assert evaluate(study).recommended == method


def test_plans_include_the_bias_which_replicates_do_not_lessen():
    result = evaluate(campaign(simulated(5, 10), u_bias="2%", method="classical", coverage={"k": 3}))
    s, plans = result.classical, {(plan.samples, plan.analyses): plan.U for plan in result.plans}
    assert plans[2, 3] == approx(3 * math.sqrt(s.s_sampling**2 / 2 + s.s_analysis**2 / 6 + (0.02 * s.mean) ** 2))


@pytest.mark.parametrize(("between", "is_fit"), [(10, True), (3, False)])
def test_fitness_for_purpose(between, is_fit):
    assert evaluate(campaign(simulated(6, 200, between))).fit_for_purpose is is_fit


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ({"name": "x", "samples": [[1, 2], [3]]}, "does not have 4 results"),
        ({"name": "x", "samples": [[1], [3]]}, "two samples"),
        ({"name": "0", "samples": [[1, 2], [3, 4]]}, "two targets named 0"),
    ],
)
def test_a_target_that_breaks_the_design_is_named(target, words):
    study = campaign(simulated(1, 3))
    study["targets"].insert(0, target)
    error = refusal_of(study)
    assert error.field.startswith(f"targets.{target['name']}")
    assert words in error.message
