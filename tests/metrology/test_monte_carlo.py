import math

import numpy as np
import pytest
from scipy import stats

from labunc.metrology import evaluate
from labunc.metrology.budget import sample, simulation
from tests.studies import budget, codes_of, example, output_of, quantity

approx = pytest.approx
RECTANGLE = {"distribution": "rectangular", "u": 1}


def test_the_same_seed_gives_the_same_figures_at_any_thread_count(monkeypatch):
    study = example("budget-heat-of-combustion", monte_carlo={"digits": 1, "seed": 5})
    results = []
    for threads in "137":
        monkeypatch.setenv("LABUNC_THREADS", threads)
        results.append(evaluate(study))
    assert results[0] == results[1] == results[2]


def test_a_drawn_seed_is_reported_and_reproduces_the_run():
    study = budget("y = a", quantity("a", 1, 1), monte_carlo={"trials": 1000})
    first, second = output_of(study).monte_carlo, output_of(study).monte_carlo
    assert first.seed != second.seed
    assert output_of(study | {"monte_carlo": {"trials": 1000, "seed": first.seed}}).monte_carlo == first


def test_intervals_take_the_ranks_of_jcgm_101():
    assert sample.symmetric_interval(np.arange(1.0, 1001), 0.95) == (25, 975)
    assert sample.symmetric_interval(np.arange(1.0, 1001), 0.951) == (25, 976)
    assert sample.shortest_interval(np.arange(1.0, 1001) ** 2, 0.95) == (1, 951**2)


def test_a_tiny_spread_on_a_large_value_keeps_its_digits():
    assert output_of(budget("y = a", quantity("a", 1e10, 1e-3), trials=200_000)).monte_carlo.u == approx(1e-3, rel=0.01)


@pytest.mark.parametrize(("readings", "has_mean"), [([1, 2], False), ([1, 2, 4], True)])
def test_duplicates_and_triplicates_have_an_interval_and_no_u(readings, has_mean):
    study = budget("y = a", quantity("a", None, {"readings": readings}), trials="adaptive")
    output = output_of(study)
    run = output.monte_carlo
    assert (run.u, run.value is not None, run.converged, run.budget[0].contribution) == (None, has_mean, True, None)
    assert run.interval == approx(output.gum.interval, abs=2 * output.validation.tolerance)
    assert run.trials < 3_000_000
    assert "moments_undefined" in codes_of(study)


def test_heavy_tails_spare_an_output_that_does_not_depend_on_them():
    inputs = quantity("a", None, {"readings": [1, 2]}), quantity("b", 1, 0.5)
    result = evaluate(budget(["y = a + b", "z = b"], *inputs, outputs=[{"name": "y"}, {"name": "z"}], trials=100_000))
    assert [output.monte_carlo.u for output in result.outputs] == [None, approx(0.5, rel=0.01)]
    assert result.correlation.monte_carlo == [[None, None], [None, 1]]


def test_an_adaptive_run_stops_at_its_cap_and_says_so(monkeypatch):
    monkeypatch.setattr(simulation, "adaptive_cap", lambda outputs: 200_000)
    study = budget("y = a", quantity("a", 1, 1), monte_carlo={"digits": 4, "seed": 1})
    assert (output_of(study).monte_carlo.trials, output_of(study).monte_carlo.converged) == (200_000, False)
    assert "not_converged" in codes_of(study)


@pytest.mark.parametrize(
    ("model", "a"), [("y = sqrt(a)^2", quantity("a", 1, 1)), ("y = a", quantity("a", 1, 1, bounds=[0, None]))]
)
def test_trials_outside_the_domain_or_the_bounds_are_dropped_and_counted(model, a):
    run = output_of(budget(model, a, trials=400_000)).monte_carlo
    assert run.discarded_fraction == approx(stats.norm.cdf(-1), abs=0.003)
    assert run.value == approx(stats.truncnorm(-1, np.inf, loc=1).mean(), abs=0.005)


def test_trials_for_which_an_implicit_model_has_no_root_are_dropped():
    run = output_of(
        budget("y^2 = a", quantity("a", 1, 1), outputs=[{"name": "y", "start": 1}], trials=20_000)
    ).monte_carlo
    assert run.discarded_fraction == approx(stats.norm.cdf(-1), abs=0.01)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"outputs": [{"name": "y", "bounds": [100, None]}]}, "trials_discarded"),
        ({"coverage": {"k": 12.7}}, "too_few_trials"),
        ({"groups": [["a", "b"]]}, "too_few_readings"),
    ],
)
def test_monte_carlo_is_null_with_a_reason_where_it_has_nothing_to_say(changes, code):
    inputs = quantity("a", 0, {"readings": [1, 1.001]}), quantity("b", 0, {"readings": [1, 1.002]})
    study = budget("y = a + b", *inputs, trials=1000) | changes
    assert output_of(study).monte_carlo is None
    assert code in codes_of(study)


def correlation_of_draws(a, b, r):
    inputs, pair = (quantity("a", 2, *a), quantity("b", 2, *b)), [{"between": ["a", "b"], "r": r}]
    return evaluate(
        budget(["y = a", "z = b"], *inputs, outputs=[{"name": "y"}, {"name": "z"}], correlations=pair, trials=1_000_000)
    )


@pytest.mark.parametrize(
    ("a", "b", "r"),
    [
        ([{"distribution": "arcsine", "u": 1}], [RECTANGLE], -0.7),
        ([{"distribution": "lognormal", "u": 1}], [1], 0.8),
        ([RECTANGLE, 0.3], [{"distribution": "t", "u": 1, "dof": 8}, {"distribution": "gamma", "u": 1}], 0.6),
        ([RECTANGLE, 0.3], [RECTANGLE, 0.3], 1),
    ],
)
def test_draws_of_any_shape_have_the_stated_correlation(a, b, r):
    result = correlation_of_draws(a, b, r)
    assert result.correlation.monte_carlo[0][1] == approx(r, abs=0.003)
    assert "correlation_not_reached" not in {warning.code for warning in result.warnings}


def test_a_correlation_that_the_shapes_cannot_reach_is_reported():
    result = correlation_of_draws([RECTANGLE], [1], 1)
    assert result.correlation.monte_carlo[0][1] == approx(math.sqrt(3 / math.pi), abs=0.001)
    assert "r(a, b) = 0.977" in next(w.message for w in result.warnings if w.code == "correlation_not_reached")


def test_a_group_of_t_sources_shares_one_chi_squared_draw():
    inputs = [quantity(name, 0, {"distribution": "t", "u": 1, "dof": 3}) for name in "ab"]
    output = output_of(budget("y = a + b", *inputs, groups=[["a", "b"]], trials=1_000_000))
    assert output.monte_carlo.interval[1] == approx(math.sqrt(2) * stats.t.ppf(0.975, 3), abs=0.04)


def test_simultaneous_readings_are_a_multivariate_t():
    a, b = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 8).T
    inputs = quantity("a", 0, {"readings": a.tolist()}), quantity("b", 0, {"readings": b.tolist()})
    run = output_of(budget("y = a - b", *inputs, groups=[["a", "b"]], trials=1_000_000)).monte_carlo
    assert run.interval[1] == approx(math.sqrt(np.var(a - b) * 8 / 6 / 8) * stats.t.ppf(0.975, 6), rel=0.01)


def test_a_member_of_a_group_keeps_its_correlation_with_an_outsider():
    fit = [quantity(name, 0, {"distribution": "t", "u": 1, "dof": 7}) for name in "ab"]
    study = budget(["y = a", "z = c"], *fit, quantity("c", 0, RECTANGLE), groups=[["a", "b"]], trials=1_000_000)
    study |= {"outputs": [{"name": "y"}, {"name": "z"}], "correlations": [{"between": ["a", "c"], "r": 0.7}]}
    assert evaluate(study).correlation.monte_carlo[0][1] == approx(0.7, abs=0.003)


@pytest.mark.parametrize(
    ("model", "source", "words"),
    [
        ("y = a", RECTANGLE, "too wide"),
        ("y = exp(a)", 0.2, "off-centre"),
        ("y = a + a^3", 0.5, "too narrow"),
    ],
)
def test_the_warning_says_how_the_gum_interval_errs(model, source, words):
    assert words in evaluate(budget(model, quantity("a", 0, source), trials=200_000)).warnings[0].message


def test_progress_only_rises_and_can_stop_the_run():
    seen = []

    def stop_half_way(fraction, stage):
        seen.append(fraction)
        if fraction > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        evaluate(budget("y = a", quantity("a", 1, 1), trials=2_000_000), progress=stop_half_way)
    assert seen == sorted(seen)
    assert len(seen) > 10


@pytest.mark.parametrize(("count", "probability"), [(1000, 0.95), (1001, 0.5), (1000, 0.998), (120_001, 0.9545)])
def test_ordering_the_tails_gives_what_a_full_sort_gives(count, probability):
    values = np.random.default_rng(count).lognormal(size=count)
    ordered = np.sort(values)
    sample.order_tails(values, probability)
    for figure in (sample.symmetric_interval, sample.shortest_interval, sample.interval_error):
        assert figure(values, probability) == figure(ordered, probability)
    assert sample.median(values) == approx(np.median(ordered), rel=1e-15)
    histogram = sample.histogram(values, (0.2, 5))
    assert np.diff(histogram.edges) * histogram.density * count == approx(np.histogram(ordered, histogram.edges)[0])
