"""The GUM framework and its relatives, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

from labunc.metrology import evaluate
from tests.studies import budget, codes_of, example, output_of, quantity, refusal_of

approx = pytest.approx


@pytest.mark.parametrize(
    ("source", "u", "dof"),
    [
        ({"u": "2%"}, 0.2, None),
        ({"U": "0.1 + 0.01*abs(x)", "k": 2}, 0.1, None),
        ({"U": 1, "probability": 0.95}, 1 / 1.959963985, None),
        ({"U": 1, "probability": 0.95, "dof": 4}, 1 / 2.776445105, 4),
        ({"resolution": 0.1}, 0.1 / math.sqrt(12), None),
        ({"distribution": "arcsine", "half_width": 1}, math.sqrt(0.5), None),
        ({"distribution": "trapezoidal", "half_width": 1, "beta": 0.5}, math.sqrt(1.25 / 6), None),
        ({"distribution": "curvilinear", "half_width": 1, "reliability": 0.25}, math.sqrt(1 / 3), 8),
        ({"readings": [1e9 + 1, 1e9 + 2, 1e9 + 3]}, math.sqrt(1 / 3), 2),
        ({"s": 2, "n": 10, "averaged": 4}, 1, 9),
        ({"s": 2, "n": 4, "dof": 30}, 1, 30),
    ],
)
def test_standard_uncertainty_of_a_source(source, u, dof):
    gum = output_of(budget("y = a", quantity("a", -10, source))).gum
    assert (gum.u, gum.dof) == approx((u, dof))


def test_a_whole_number_of_degrees_of_freedom_is_not_truncated_to_the_one_below():
    inputs = [quantity(name, 1, {"u": 0.7, "dof": 5}) for name in "abc"]
    gum = output_of(budget("y = a + b + c", *inputs, coverage={"dof": "truncated"})).gum
    assert gum.k == approx(stats.t.ppf(0.975, 15))


def test_resistance_and_reactance_of_jcgm_100_h2():
    readings = {
        "V": [5.007, 4.994, 5.005, 4.990, 4.999],
        "I": [19.663, 19.639, 19.640, 19.685, 19.678],
        "phi": [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
    }
    inputs = [
        quantity(name, None, {"readings": readings[name]}, unit=unit)
        for name, unit in zip(readings, ("V", "mA", "rad"), strict=True)
    ]
    outputs = [{"name": name, "unit": "Ω"} for name in "RXZ"]
    result = evaluate(
        budget(["R = Z*cos(phi)", "X = Z*sin(phi)", "Z = V/I"], *inputs, outputs=outputs, groups=[list(readings)])
    )
    assert [output.gum.value for output in result.outputs] == approx([127.732, 219.847, 254.260], abs=5e-4)
    assert [output.gum.u for output in result.outputs] == approx([0.071, 0.295, 0.236], abs=1e-3)
    assert [output.gum.dof for output in result.outputs] == approx([4, 4, 4])
    assert result.correlation.gum[0][1:] == approx([-0.588, -0.485], abs=1e-3)
    assert (result.region.k_ellipse, result.region.k_rectangle) == approx(
        (2.80, 2.39), abs=0.005
    )  # JCGM 102, tables 1 and 2


def test_only_the_readings_of_a_group_are_correlated():
    a, b = quantity("a", None, {"readings": [1, 2, 3, 6]}, 0.3), quantity("b", None, {"readings": [2, 3, 4, 7]}, 0.4)
    gum = output_of(budget("y = a - b", a, b, groups=[["a", "b"]])).gum
    assert (gum.u, gum.dof) == approx((0.5, None))


FIT = (
    quantity("a", 1, {"distribution": "t", "u": 0.3, "dof": 9}),
    quantity("b", 2, {"distribution": "t", "u": 0.2, "dof": 9}),
)
LINKED = [{"between": ["a", "b"], "r": -0.9}]


def test_the_coefficients_of_one_fit_keep_its_degrees_of_freedom():
    study = budget("y = a + 2*b", *FIT, correlations=LINKED, groups=[["a", "b"]])
    assert output_of(study).gum.dof == approx(9)
    assert "correlated_dof" not in codes_of(study)


def test_correlated_degrees_of_freedom_outside_a_group_get_a_warning_and_a_finite_k():
    study = budget("y = a + 1.5*b", *FIT, correlations=[{"between": ["a", "b"], "r": -0.9999}])
    assert "correlated_dof" in codes_of(study)
    assert output_of(study).gum.k == approx(stats.t.ppf(0.975, 1))


def test_a_group_must_come_from_one_sample():
    a, b = quantity("a", None, {"readings": [1, 2, 3]}), quantity("b", None, {"readings": [1, 2, 3, 4]})
    assert "same number of readings" in refusal_of(budget("y = a + b", a, b, groups=[["a", "b"]])).message


def test_full_correlation_cancels_exactly():
    inputs = quantity("a", 5.1, 0.3), quantity("b", 2.2, 0.1 + 0.2)
    output = output_of(budget("y = a - b", *inputs, correlations=[{"between": ["a", "b"], "r": 1}], trials="adaptive"))
    assert (output.gum.u, output.monte_carlo.u, output.validation.valid, output.monte_carlo.converged) == (
        0,
        0,
        True,
        True,
    )


ONE_ARGUMENT = {
    **{
        name: getattr(math, name)
        for name in (
            "sqrt",
            "exp",
            "log10",
            "log2",
            "sin",
            "cos",
            "tan",
            "asin",
            "acos",
            "atan",
            "sinh",
            "cosh",
            "tanh",
        )
    },
    "ln": math.log,
    "abs": abs,
}
MODELS = {
    **{f"{name}(a*b)": lambda a, b, f=f: f(a * b) for name, f in ONE_ARGUMENT.items()},
    "a^b": lambda a, b: a**b,
    "2^a/b^3": lambda a, b: 2**a / b**3,
    "atan2(a, -b)": lambda a, b: math.atan2(a, -b),
    "min(a^2, b)*max(a, b)": lambda a, b: min(a**2, b) * max(a, b),
}


@pytest.mark.parametrize("text", MODELS)
def test_higher_order_terms_match_quadrature_for_correlated_inputs(text):
    u, r = 0.002, 0.6
    nodes, weights = np.polynomial.hermite_e.hermegauss(9)
    weights = np.outer(weights, weights) / (2 * math.pi)
    values = np.array([[MODELS[text](0.5 + u * z, 0.8 + u * (r * z + 0.8 * w)) for w in nodes] for z in nodes])
    mean = np.sum(weights * values)
    variance = np.sum(weights * (values - mean) ** 2)
    output = output_of(
        budget(
            f"y = {text}", quantity("a", 0.5, u), quantity("b", 0.8, u), correlations=[{"between": ["a", "b"], "r": r}]
        )
    )
    # The gain over first order is what is tested; it is a hundred-thousandth of the whole.
    assert output.gum2.value - output.gum.value == approx(mean - output.gum.value, rel=0.01, abs=1e-13)
    assert output.gum2.u**2 - output.gum.u**2 == approx(variance - output.gum.u**2, rel=0.01, abs=1e-17)


def test_higher_order_rows_name_the_pair_of_the_gauge_block():
    output = output_of(example("budget-gum5-08-gauge-block", monte_carlo={"trials": 1000}))
    assert output.gum2.u == approx(34, abs=0.3)  # JCGM 100, H.1.7
    assert output.gum2.budget[0].name == "Delta × d_alpha"
    assert sum(row.variance for row in output.gum2.budget) == approx(output.gum2.u**2 - output.gum.u**2)


def test_higher_order_is_null_where_its_variance_is_negative():
    assert output_of(budget("y = sin(a)", quantity("a", 0, 2))).gum2 is None


INPUTS = quantity("a", 9, 0.5), quantity("b", 2, 0.1)


@pytest.mark.parametrize(
    ("implicit", "starts", "explicit"),
    [
        (["y^2 = a*b"], {"y": 1}, "y = sqrt(a*b)"),
        (["ln(y) = -a"], {"y": 1}, "y = exp(-a)"),
        (["a = b*w", "w = exp(y)"], {"y": 20}, "y = ln(a/b)"),
        (["y + z = a", "y/z = b"], {"y": 1, "z": 1}, "y = a*b/(1 + b)"),
        (["y = (a + y)/b"], {"y": 0}, "y = a/(b - 1)"),
        (["sinh(y) = a - 9"], {"y": 1}, "y = ln(a - 9 + sqrt((a - 9)^2 + 1))"),
    ],
)
def test_an_implicit_model_gives_what_its_solved_form_gives(implicit, starts, explicit):
    solved = output_of(
        budget(implicit, *INPUTS, outputs=[{"name": name, "start": start} for name, start in starts.items()])
    )
    direct = output_of(budget(explicit, *INPUTS))
    assert solved.gum.value == approx(direct.gum.value, abs=1e-14)
    for method in ("gum", "gum2", "kragten", "monte_carlo"):
        assert getattr(solved, method).u == approx(getattr(direct, method).u, rel=1e-9)
    assert solved.monte_carlo.discarded_fraction == 0


def test_methods_are_null_where_they_are_undefined():
    output = output_of(
        budget("y = sqrt(1 - a) + b", quantity("a", 0.9, 0.2), quantity("b", 0, {"readings": [1, 2, 3]}))
    )
    assert (output.kragten, output.relative, output.bayes_type_a, output.gum.budget[0].nonlinearity) == (None,) * 4


@pytest.mark.parametrize(
    ("model", "a", "code"),
    [
        ("y = cos(a*pi)", quantity("a", 1, 0.1), "first_order_zero"),
        ("y = abs(a)", quantity("a", 0, 0.1), "no_unique_slope"),
        ("y = max(a, 1)", quantity("a", 1, 0.1), "no_unique_slope"),
        ("y = a", quantity("a", 0, "2%"), "percentage_of_zero"),
        ("y = a", quantity("a", None, {"readings": [0.1, 0.1, 0.1]}), "identical_readings"),
        ("y = a", quantity("a", 1), "no_uncertainty"),
        (["y = 2", "z = a"], quantity("a", 1, 0.1), "unused_input"),
    ],
)
def test_warning(model, a, code):
    assert code in codes_of(budget(model, a))


@pytest.mark.parametrize(
    ("value", "bounds"), [(0.3, [0, None]), (5, [0, None]), (-9, [0, None]), (0.9, [None, 1]), (0.4, [0, 1])]
)
def test_shortest_bounded_interval_is_that_of_the_truncated_normal(value, bounds):
    bounded = output_of(budget("y = a", quantity("a", value, 1), outputs=[{"name": "y", "bounds": bounds}])).bounded
    lower, upper = (-np.inf if bounds[0] is None else bounds[0]), bounds[1] or np.inf
    cut = stats.truncnorm(lower - value, upper - value, loc=value)
    starts = np.linspace(0, 0.05, 2001)
    best = starts[np.argmin(cut.ppf(np.minimum(starts + 0.95, 1)) - cut.ppf(starts))]
    assert bounded.shortest == approx(cut.ppf([best, min(best + 0.95, 1)]), abs=1e-3)


def test_advice_is_what_changing_the_study_would_give():
    def expanded(first):
        return output_of(budget("y = a*b", quantity("a", 3, first, 0.1), quantity("b", 2, 0.05)))

    advice = expanded({"s": 0.8, "n": 4}).advice[0]
    assert (advice.input, advice.source, advice.replicates) == ("a", 0, 8)
    assert advice.U_halved == approx(expanded({"s": 0.4, "n": 4}).gum.U)
    assert advice.U_removed == approx(expanded(0).gum.U)
    assert advice.U_replicated == approx(expanded({"s": 0.8, "n": 8}).gum.U)


def test_a_sweep_evaluates_sizes_again_at_each_point():
    span = {"input": "a", "start": 0, "stop": 40, "points": 3}
    points = output_of(budget("y = a", quantity("a", 1, "10%", 3), coverage={"k": 2}, sweep=span)).sweep
    assert [point.U for point in points] == approx([6, 2 * math.sqrt(13), 10])
    assert [point.U_percent for point in points] == approx([None, 10 * math.sqrt(13), 25])


def test_a_sweep_through_an_undefined_point_has_a_gap_and_says_so():
    study = budget("y = 1/a", quantity("a", 5, 0.1), sweep={"input": "a", "start": 0, "stop": 2, "points": 3})
    assert [point.value for point in output_of(study).sweep] == [None, 1, 0.5]
    assert "range_has_gaps" in codes_of(study)
