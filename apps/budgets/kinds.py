from django.utils.translation import gettext_lazy as _

from apps.budgets import linking
from apps.budgets.cards import CARDS
from apps.budgets.feedback import budget_feedback
from apps.studies.kinds import StudyKind, register

BUDGET = StudyKind(
    name="budget",
    title=_("Uncertainty budget"),
    purpose=_("From the method's equations and the uncertainty of each input, by the GUM and by Monte Carlo."),
    cards=CARDS,
    feedback=budget_feedback,
    for_editing=linking.for_editing,
    resolve=linking.resolve,
    use=("budget_apply", _("Apply to samples")),
    first_example="budget-heat-of-combustion",
    script="budget.js",
)

register(BUDGET)
