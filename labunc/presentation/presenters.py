"""Which function presents each kind."""

from collections.abc import Callable
from typing import Any

from labunc.metrology.schema import Result, Study
from labunc.presentation.budget.presenter import present_budget
from labunc.presentation.sections import Section

PRESENTERS: dict[str, Callable[[Any, Any], list[Section]]] = {
    "budget": present_budget,
}


def present(study: Study, result: Result) -> list[Section]:
    return [section for section in PRESENTERS[study.kind](study, result) if section.blocks]
