"""Calibration tables, shared sources, and a budget applied to many samples."""

import math

import pytest

from labunc.metrology import evaluate
from labunc.metrology.budget.routine import apply_budget
from labunc.metrology.kinds import parse_study
from tests.studies import budget, codes_of, example, output_of, quantity

approx = pytest.approx
TABLE = {
    "calibration": [{"reading": 30, "correction": -0.1, "U": 0.4}, {"reading": 10, "correction": 0.1, "U": 0.2}],
    "k": 2,
}
BALANCE = {"U": "0.1 + 0.01*x", "k": 2, "origin": {"record": "c1"}}
WEIGHINGS = quantity("a", 10, BALANCE, 0.1), quantity("b", 30, BALANCE)


@pytest.mark.parametrize(
    ("reading", "changes", "value", "u"),
    [(15, {}, 15.05, 0.125), (15, {"corrected": True}, 15, 0.125), (40, {}, 39.9, 0.2)],
)
def test_a_calibration_table_corrects_the_reading_and_gives_its_u(reading, changes, value, u):
    study = budget("y = a", quantity("a", reading, TABLE | changes))
    assert (output_of(study).gum.value, output_of(study).gum.u) == approx((value, u))
    assert ("outside_calibrated_range" in codes_of(study)) == (reading == 40)


def test_inputs_on_one_record_are_never_silently_independent():
    assert "shared_origin" in codes_of(budget("y = b - a", *WEIGHINGS))
    assert "shared_origin" not in codes_of(
        budget("y = b - a", *WEIGHINGS, correlations=[{"between": ["a", "b"], "r": 0}])
    )
    through_a_study = quantity("b", 1, {"u": 1, "origin": {"record": "s1", "rests_on": ["c1"]}})
    assert "shared_origin" in codes_of(budget("y = b - a", WEIGHINGS[0], through_a_study))


def test_only_the_shared_source_is_correlated():
    output = output_of(
        budget("y = b - a", *WEIGHINGS, correlations=[{"between": ["a", "b"], "shared": True}], trials=200_000)
    )
    assert output.gum.u == approx(math.hypot(0.2 - 0.1, 0.1))
    assert output.monte_carlo.u == approx(output.gum.u, rel=0.01)


@pytest.mark.parametrize(
    ("study", "columns"),
    [
        (example("budget-heat-of-combustion"), {"g": [0.4, 0.9], "t": [2.1, 3.3]}),
        (example("budget-gum5-13-thermometer"), {"r": [1.01, 1.2]}),
        (example("budget-gum5-02-benzopyrene-paired"), {"A_E": [5e4, 9e4]}),
        (example("budget-gum5-04-gas-mixture"), {"r1": [8000, 8100]}),
        (
            budget("y = a*b", quantity("a", 15, TABLE, "2%"), quantity("b", 2), coverage={"dof": "truncated"}),
            {"a": [12, 28], "b": [1, 0]},
        ),
        (budget("y = b - a", *WEIGHINGS, correlations=[{"between": ["a", "b"], "shared": True}]), {"a": [1, 25]}),
    ],
)
def test_each_routine_sample_gets_what_its_own_budget_would(study, columns):
    for row, applied in enumerate(apply_budget(parse_study(study), columns)):
        inputs = [
            stated | {"value": columns[stated["name"]][row]} if stated["name"] in columns else stated
            for stated in study["inputs"]
        ]
        outputs = evaluate(study | {"inputs": inputs, "monte_carlo": {"trials": 1000}}).outputs
        assert [a.statement for a in applied] == [output.statement for output in outputs]
        assert [a.U for a in applied] == approx([output.gum.U for output in outputs], rel=1e-9)


def test_a_sample_that_cannot_be_evaluated_says_why_and_spares_the_rest():
    study = budget("y = ln(a)", quantity("a", 15, {"u": "0.01*(100 - x)", "range": [5, 50]}))
    rows = [row[0] for row in apply_budget(parse_study(study), {"a": [20, 60, -1, 200]})]
    assert [row.value is not None for row in rows] == [True, True, False, False]
    assert [rows[0].remark, rows[1].remark] == ["", "a is outside its calibrated range."]
    assert "no valid size" in rows[3].remark
