"""Every sampler, and every quantile function, against SciPy's distributions."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from labunc.metrology.blocks import stream
from labunc.metrology.budget import copula, shapes


def curvilinear_cdf(x):
    half_widths = np.linspace(1, 3, 2001)
    return integrate.simpson(np.clip(0.5 + x[:, None] / (2 * half_widths), 0, 1), x=half_widths) / 2


WEIBULL, LOGNORMAL = stats.weibull_min(1.7, scale=3), stats.lognorm(0.6, scale=2)
CASES = {
    "normal": (shapes.Normal(2), stats.norm(0, 2).cdf),
    **{f"t{dof}": (shapes.StudentT(2, dof), stats.t(dof, scale=2).cdf) for dof in (0.5, 1, 2, 6.5, 1e6)},
    "rectangular": (shapes.Trapezoid(2, 1), stats.uniform(-2, 4).cdf),
    "triangular": (shapes.Trapezoid(2, 0), stats.triang(0.5, -2, 4).cdf),
    "trapezoidal": (shapes.Trapezoid(2, 0.4), stats.trapezoid(0.3, 0.7, -2, 4).cdf),
    "arcsine": (shapes.Arcsine(2), stats.arcsine(-2, 4).cdf),
    "curvilinear": (
        shapes.Curvilinear(2, 0.5),
        lambda x: np.interp(x, grid := np.linspace(-3, 3, 1201), curvilinear_cdf(grid)),
    ),
    "gamma": (shapes.Gamma(3, 2), stats.gamma(2.25, -3, 4 / 3).cdf),
    "weibull": (shapes.Weibull(WEIBULL.mean(), WEIBULL.std()), lambda x: WEIBULL.cdf(x + WEIBULL.mean())),
    "lognormal": (shapes.Lognormal(LOGNORMAL.mean(), LOGNORMAL.std()), lambda x: LOGNORMAL.cdf(x + LOGNORMAL.mean())),
}


@pytest.mark.parametrize("name", CASES)
def test_draws_pass_a_kolmogorov_smirnov_test(name):
    shape, cdf = CASES[name]
    assert stats.kstest(shape.draw(stream(7), 200_000), cdf).pvalue > 0.001


@pytest.mark.parametrize("name", CASES)
def test_quantiles_invert_the_distribution_function(name):
    shape, cdf = CASES[name]
    scores = np.linspace(-4, 4, 81)
    assert cdf(shape.quantile(scores)) == pytest.approx(stats.norm.cdf(scores), abs=2e-6)


def test_the_far_tails_of_t_are_drawn():
    beyond = np.count_nonzero(np.abs(shapes.StudentT(1, 4).draw(stream(3), 4_000_000)) > stats.t.isf(5e-5, 4))
    assert beyond == pytest.approx(400, abs=4 * math.sqrt(400))


@pytest.mark.parametrize(
    ("parts", "total"),
    [
        ([shapes.Trapezoid(1, 1), shapes.Trapezoid(3, 1)], stats.trapezoid(0.25, 0.75, -4, 8)),
        ([shapes.Normal(3), shapes.Normal(0.001), shapes.Normal(4)], stats.norm(0, 5)),
        ([shapes.Gamma(2, math.sqrt(2)), shapes.Gamma(3, math.sqrt(3))], stats.gamma(5, -5)),
        ([shapes.StudentT(1, 1), shapes.StudentT(2, 1)], stats.cauchy(0, 3)),
    ],
)
def test_the_quantiles_of_a_sum_of_sources(parts, total):
    scores = np.linspace(-3, 3, 61)
    assert total.cdf(copula.look_up(copula.quantile_table(parts), scores)) == pytest.approx(
        stats.norm.cdf(scores), abs=3e-4
    )


def test_the_two_normal_values_of_a_pair_are_independent():
    first, second = shapes.Normal(1).draw(stream(3), 2_000_000).reshape(2, -1)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.004
    assert abs(np.corrcoef(first**2, second**2)[0, 1]) < 0.004
