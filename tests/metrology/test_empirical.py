"""Precision, homogeneity, PT rounds, top-down estimates and outlines."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from labunc.examples import examples
from labunc.metrology import StudyError, evaluate
from labunc.metrology.kinds import parse_result, parse_study
from labunc.presentation.presenters import present
from tests.metrology.test_budget_refusals import spoilt
from tests.studies import codes_of, example, refusal_of

approx = pytest.approx


def study(kind, **keys):
    return {"format": 1, "kind": kind, "title": "A test", **keys}


def two_factors(values, design):
    rows = [{"levels": [a, b], "value": value} for (a, b, _), value in np.ndenumerate(values)]
    return study(
        "precision", factors=["lab", "day"], design=design, rows=[row | {"value": float(row["value"])} for row in rows]
    )


def test_one_way_agrees_with_scipy_for_unequal_groups():
    groups = [[1.1, 1.4, 0.9], [2.0, 1.6], [1.2, 1.3, 1.8, 1.5], [1.0]]
    rows = [{"levels": [n], "value": 1e9 + value} for n, group in enumerate(groups) for value in group]
    effect = evaluate(study("precision", factors=["day"], rows=rows)).anova[0]
    assert (effect.F, effect.p) == approx(tuple(stats.f_oneway(*groups)), rel=1e-5)


def test_two_factor_designs_recover_their_variance_components():
    rng = np.random.default_rng(1)
    first, second, both, error = (
        rng.normal(0, sd, shape)
        for sd, shape in ((3, (150, 1, 1)), (2, (1, 150, 1)), (1.5, (150, 150, 1)), (1, (150, 150, 2)))
    )
    crossed, nested = (
        evaluate(two_factors(first + second + both + error, "crossed")),
        evaluate(two_factors(first + both + error, "nested")),
    )
    assert [effect.s for effect in crossed.anova] == approx([first.std(ddof=1), second.std(ddof=1), 1.5, 1], rel=0.02)
    assert [effect.s for effect in nested.anova] == approx([first.std(ddof=1), 1.5, 1], rel=0.02)
    assert approx(nested.anova[0].ms / nested.anova[1].ms) == nested.anova[0].F


def test_mandels_limits_are_exact_and_an_odd_cell_is_flagged():
    rows = [
        {"levels": [lab], "value": 10 + 0.1 * lab + 9 * (lab == 3) + spread * (20 if lab == 5 else 1)}
        for lab in range(8)
        for spread in (-0.1, 0, 0.1)
    ]
    result = evaluate(study("precision", factors=["lab"], rows=rows))
    # From the exact distributions, for 8 cells of 3: p·h²/(p − 1)² and k²/p are beta variables.
    h = [7 * math.sqrt(stats.beta.isf(alpha, 1 / 2, 3) / 8) for alpha in (0.05, 0.01)]
    k = [math.sqrt(8 * stats.beta.isf(alpha, 1, 7)) for alpha in (0.05, 0.01)]
    assert [*result.h_critical, *result.k_critical] == approx([*h, *k], rel=1e-9)
    assert [(cell.name, cell.grubbs, cell.cochran) for cell in result.cells if cell.grubbs or cell.cochran] == [
        ("3", "outlier", ""),
        ("5", "", "outlier"),
    ]


FLASH = example("precision-flash-point")


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (FLASH | {"rows": FLASH["rows"][1:]}, "A with 1 has 1"),
        (FLASH | {"design": None}, "crossed"),
        (FLASH | {"rows": [row | {"value": 70.1} for row in FLASH["rows"]]}, "all the same"),
        (FLASH | {"rows": FLASH["rows"][:6]}, "all for one operator"),
        (FLASH | {"rows": FLASH["rows"][::2], "design": "nested"}, "replicates"),
        (study("homogeneity", items=[{"name": name, "values": [1]} for name in "ab"]), "replicates"),
        (study("homogeneity", items=[{"name": name, "values": [0.1] * 3} for name in "ab"]), "more digits"),
        (study("pt_round", results=[{"name": name, "value": 1} for name in "ab"]), "fewer than 3"),
        (study("pt_round", results=[{"name": name, "value": 1} for name in "abcd"]), "the same"),
        (study("topdown"), "within-laboratory"),
        (study("topdown", within_lab=[{"name": "a", "readings": [5, 5]}]), "no spread"),
        (example("topdown-ammonium", treatment="SUMU"), "exactly one"),
        (study("outline", points=[{"x": n, "y": 2 * n} for n in range(9)]), "one line"),
        (example("outline-lobed-section", harmonics=25), "52 different points"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_analysed_says_what_is_needed(document, words):
    assert words in refusal_of(document).message


def test_the_posterior_agrees_with_a_direct_integration_for_unequal_items():
    groups = [[1.0, 1.4], [2.1, 1.7, 2.4], [0.9, 1.2], [1.6]]
    priors = {"mean": 1, "u_mean": 0.5, "tau_scale": 0.3, "sigma_scale": 0.4}
    bayes = evaluate(
        study(
            "homogeneity", items=[{"name": str(n), "values": values} for n, values in enumerate(groups)], priors=priors
        )
    ).bayes
    y, same = np.concatenate(groups), np.equal.outer(*[np.repeat(range(4), list(map(len, groups)))] * 2)
    tau, sigma = np.meshgrid(np.arange(0.01, 6, 0.02), np.arange(0.01, 2.5, 0.02))
    covariance = 0.25 + tau[..., None, None] ** 2 * same + sigma[..., None, None] ** 2 * np.eye(len(y))
    solved = np.linalg.solve(covariance, y - 1)
    weights = (
        np.exp(-(solved @ (y - 1) + np.linalg.slogdet(covariance)[1]) / 2)
        / (1 + (tau / 0.3) ** 2)
        / (1 + (sigma / 0.4) ** 2)
    )
    expected = [np.average(values, weights=weights) for values in (1 + 0.25 * solved.sum(axis=-1), tau, sigma)]
    assert [bayes.mu.mean, bayes.tau.mean, bayes.sigma.mean] == approx(expected, rel=2e-3)


def test_signals_at_their_limits_and_less_than_results():
    results = [{"name": str(value), "value": value} for value in (10.4, 10.41, 10.6, {"less_than": 3})]
    document = study("pt_round", assigned={"value": 10}, sigma_pt=0.2, results=results)
    assert [row.signal for row in evaluate(document).scores] == ["satisfactory", "warning", "action", None]
    assert evaluate(document | {"assigned": {"value": 10, "U": 0.3}}).scores[2].signal == "warning"
    assert "not_scored" in codes_of(document)


def test_duplicates_and_control_results_in_per_cent():
    parts = [{"name": "pairs", "duplicates": [[9, 11], [98, 102]]}, {"name": "control", "readings": [49, 50, 51]}]
    document = study("topdown", relative=True, within_lab=parts)
    assert [part.u for part in evaluate(document).within_lab] == approx([math.sqrt((20**2 + 4**2) / 4), 2])
    assert "incomplete" in codes_of(document)


def test_a_positive_bias_widens_the_adopted_interval_downward():
    result = evaluate(example("topdown-bias-treatments", treatment="SUMU"))
    assert result.summary() == "U = +0.095, −0.49 µg/L"


def test_the_area_of_an_ellipse_whichever_way_round_it_goes():
    points = [
        {"x": 500 + 30 * math.cos(t), "y": 20 * math.sin(t)} for t in np.linspace(0, 2 * math.pi, 150, endpoint=False)
    ]
    for ordered in (points, points[::-1] + points[-1:]):
        result = evaluate(study("outline", points=ordered, pixel=0.1, monte_carlo={"digits": 1, "seed": 1}))
        assert (result.area, result.warnings) == (approx(600 * math.pi, rel=1e-3), [])
    assert "points_out_of_order" in codes_of(
        study("outline", points=sorted(points, key=lambda p: p["x"]), harmonics=2, monte_carlo={"trials": 1000})
    )


OTHER_KINDS = [name for name, case in examples().items() if case.study["kind"] != "budget" and not case.is_refusal]


@settings(max_examples=1200)
@given(st.sampled_from(OTHER_KINDS), st.data())
def test_a_spoilt_study_of_any_kind_gives_a_result_that_can_be_shown_or_a_refusal(name, data):
    document = spoilt(example(name), data) | (
        {"monte_carlo": {"trials": 1000}} if name.startswith(("curve", "outline")) else {}
    )
    try:
        stored = json.loads(json.dumps(evaluate(document).to_json(), allow_nan=False))
    except StudyError:
        return
    assert present(parse_study(document), parse_result(stored))


@pytest.mark.parametrize(("other", "is_warned"), [("day 1", True), ("Day1.0", True), ("Day 10", False)])
def test_a_level_spelt_two_ways_is_pointed_out(other, is_warned):
    rows = [{"levels": [level], "value": value} for level in ("Day 1", other) for value in (1, 2)]
    codes = [warning.code for warning in evaluate(study("precision", factors=["day"], rows=rows)).warnings]
    assert ("similar_levels" in codes) == is_warned
