import json

import pytest

from labunc.examples import Example, examples
from labunc.examples.checking import check_example


@pytest.mark.parametrize("name", examples())
def test_reference_case(name):
    checks = check_example(examples()[name])
    assert checks
    assert [check for check in checks if not check.passed] == []


@pytest.mark.parametrize(
    "change",
    [
        {"expect": [{"path": "outputs.y.gum.u", "value": 0.31, "tolerance": 0.001}]},
        {"expect": [{"path": "outputs.z.gum.u", "value": 0.3, "tolerance": 1}]},
        {"expect": [], "warnings": ["unused_input"]},
        {"refused": ["y"]},
    ],
)
def test_a_wrong_expectation_is_a_miss(change):
    case = examples()["budget-f-correlated-constant"].case | change
    assert [check.passed for check in check_example(Example("changed", json.dumps(case)))] == [False]
