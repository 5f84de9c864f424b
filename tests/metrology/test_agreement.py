import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.proof.agreement import compare


@pytest.mark.parametrize(
    ("stored", "fresh", "holds"),
    [
        ({"u": 1.0}, {"u": 1 + 1e-12, "added": 2}, True),
        ({"u": 1}, {"u": 1.0}, True),
        ({"r": [1e-17, 3.0]}, {"r": [-2e-17, 3.0]}, True),
        ({"w": [{"code": "a", "message": "old"}]}, {"w": [{"code": "a", "message": "new"}]}, True),
        ({"u": 1e-12, "seed": 2**52}, {"u": 2e-12, "seed": 2**52}, False),
        ({"u": 1e-9, "value": 1e3}, {"u": 1.1e-9, "value": 1e3}, False),
        ({"u": None}, {"u": 0.0}, False),
        ({"ok": True}, {"ok": 1}, False),
        ({"u": 1.0}, {}, False),
        ({"w": []}, {"w": [{"code": "new"}]}, False),
        ({}, {"u": 1.0}, False),
    ],
)
def test_only_rounding_and_additions_are_forgiven(stored, fresh, holds):
    assert compare(stored, fresh).holds == holds


@given(st.lists(st.floats(1e-3, 1e3), min_size=1), st.data())
def test_a_change_in_the_seventh_digit_is_found_and_named(values, data):
    at = data.draw(st.integers(0, len(values) - 1))
    changed = [value * (1 + 1e-6 * (position == at)) for position, value in enumerate(values)]
    assert [row[0] for row in compare({"x": changed}, {"x": values}).differences] == [f"x.{at}"]
