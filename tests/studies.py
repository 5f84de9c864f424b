"""Small study documents for tests."""

import pytest

from labunc.examples import examples
from labunc.metrology import StudyError, evaluate

HOSTILE = '<script>alert(1)</script> =cmd() #panic("x") $a^b$ [bold] & "δθ" \\'


def example(name, **changes):
    return {**examples()[name].study, **changes}


def quantity(name, value, *sources, unit=None, **keys):
    """A source that is only a number is a standard uncertainty."""
    sources = [source if isinstance(source, dict) else {"u": source} for source in sources]
    stated = {"name": name, "value": value, "unit": unit, "sources": sources, **keys}
    return {key: item for key, item in stated.items() if item not in (None, [])}


def budget(model, *inputs, unit=None, trials=2_000, **keys):
    return {
        "format": 1,
        "kind": "budget",
        "title": "A test",
        "model": [model] if isinstance(model, str) else model,
        "outputs": [{"name": "y", "unit": unit} if unit else {"name": "y"}],
        "inputs": list(inputs),
        "monte_carlo": {"trials": trials, "seed": 1},
        **keys,
    }


def output_of(study):
    return evaluate(study).outputs[0]


def codes_of(study):
    return {warning.code for warning in evaluate(study).warnings}


def refusal_of(study):
    with pytest.raises(StudyError) as refused:
        evaluate(study)
    return refused.value
