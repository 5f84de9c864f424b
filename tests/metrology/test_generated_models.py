"""Properties that must hold for any model."""

import math
import operator
import random

import GTC
import numpy as np
import pytest

from tests.studies import budget, output_of, quantity

approx = pytest.approx
NAMES = "abcde"


def expression(rng, values, depth):
    """The same random formula as text and as one of GTC's uncertain numbers. Every part of it is positive."""
    if not depth:
        name = rng.choice(NAMES)
        return name, values[name]
    (left, a), (right, b) = expression(rng, values, depth - 1), expression(rng, values, rng.randrange(depth))
    symbol, function = rng.choice([("+", operator.add), ("*", operator.mul), ("/", operator.truediv)])
    text, value = f"({left} {symbol} {right})", function(a, b)
    return rng.choice(
        [
            (text, value),
            (f"sqrt{text}", GTC.sqrt(value)),
            (f"ln(1 + {text})", GTC.log(1 + value)),
            (f"(2 - sin{text})", 2 - GTC.sin(value)),
            (f"exp(-atan{text})", GTC.exp(-GTC.atan(value))),
            (f"({text}^atan({right}))", value ** GTC.atan(b)),
            (f"atan2({left}, {right})", GTC.atan2(a, b)),
        ]
    )


def random_correlations(seed):
    factors = np.random.default_rng(seed).normal(size=(len(NAMES), 12))
    r = np.corrcoef(factors)
    return [{"between": [NAMES[i], NAMES[j]], "r": float(r[i, j])} for i in range(len(NAMES)) for j in range(i)]


@pytest.mark.parametrize("seed", range(60))
def test_first_order_results_agree_with_gtc(seed):
    rng, correlations = random.Random(seed), random_correlations(seed) if seed % 2 else []
    stated = {
        name: (rng.uniform(0.5, 3), rng.uniform(0.01, 0.1), math.inf if correlations else rng.randint(3, 30))
        for name in NAMES
    }
    theirs = {name: GTC.ureal(*numbers, independent=not correlations) for name, numbers in stated.items()}
    for pair in correlations:
        GTC.set_correlation(pair["r"], *(theirs[name] for name in pair["between"]))
    text, expected = expression(rng, theirs, 3)
    inputs = [
        quantity(name, x, {"u": u} if correlations else {"u": u, "dof": dof}) for name, (x, u, dof) in stated.items()
    ]
    gum = output_of(budget(f"y = {text}", *inputs, correlations=correlations)).gum
    assert (gum.value, gum.u, gum.dof or math.inf) == approx((expected.x, expected.u, expected.df), rel=1e-9)
    assert [row.sensitivity for row in gum.budget] == approx(
        [GTC.reporting.sensitivity(expected, theirs[n]) for n in NAMES]
    )


SOURCES = [
    {},
    *({"distribution": name} for name in ("rectangular", "triangular", "arcsine", "lognormal", "gamma", "weibull")),
    {"distribution": "trapezoidal", "beta": 0.3},
    {"distribution": "curvilinear", "reliability": 0.05},
    {"distribution": "t", "dof": 12},
]


def linear_model(seed, trials):
    rng = random.Random(seed)
    inputs = [
        quantity(
            name,
            rng.uniform(4, 9),
            *({**rng.choice(SOURCES), "u": rng.uniform(0.2, 1)} for _ in range(rng.randint(1, 3))),
            unit="g",
        )
        for name in NAMES
    ]
    model = "y = " + " + ".join(f"{rng.uniform(-2, 2)}*{name}" for name in NAMES)
    return budget(model, *inputs, unit="g", trials=trials, correlations=random_correlations(seed) if seed % 3 else [])


@pytest.mark.parametrize("seed", range(15))
def test_monte_carlo_agrees_with_the_gum_on_linear_models(seed):
    output = output_of(linear_model(seed, 400_000))
    assert output.monte_carlo.value == approx(output.gum.value, abs=0.008 * output.gum.u)
    # The GUM's u, but with each t source at its true standard deviation.
    assert output.monte_carlo.u == approx(output.bayes_type_a.u, rel=0.006)


def figures(output):
    return [
        output.gum.value,
        output.gum.U,
        output.gum2.u,
        output.kragten.u,
        output.monte_carlo.u,
        *output.monte_carlo.interval,
    ]


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_inputs_and_the_units_change_nothing(seed):
    study = linear_model(seed, 5_000)
    study["model"] = ["y = z*a/b", study["model"][0].replace("y =", "z =")]
    expected = figures(output_of(study))
    study["inputs"].reverse()
    study["model"].reverse()
    assert figures(output_of(study)) == approx(expected, rel=1e-10)
    for stated in study["inputs"][::2]:
        stated |= {
            "unit": "mg",
            "value": 1000 * stated["value"],
            "sources": [s | {"u": 1000 * s["u"]} for s in stated["sources"]],
        }
    study["outputs"] = [{"name": "y", "unit": "kg"}]
    assert [1000 * figure for figure in figures(output_of(study))] == approx(expected, rel=1e-7)
