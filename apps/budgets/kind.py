from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.budgets.feedback import budget_feedback
from apps.budgets.form import CARDS
from apps.studies.kinds import StudyKind


def _with_output_units(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """A study's own unit stands for that of any output without one, and the form has only the outputs'."""
    return {
        **document,
        "outputs": [{**row, "unit": row.get("unit") or document.get("unit")} for row in document["outputs"]],
    }


BUDGET = StudyKind(
    name="budget",
    title=_("Uncertainty budget"),
    purpose=_("From the method's equations and the uncertainty of each input, by the GUM and by Monte Carlo."),
    cards=CARDS,
    feedback=budget_feedback,
    for_editing=_with_output_units,
    first_example="budget-heat-of-combustion",
    script="budget.js",
)
