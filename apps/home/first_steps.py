"""What a new laboratory's QA manager has to do, until its first study is approved."""

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.certificates.models import Equipment
from apps.common.access import Role
from apps.methods.models import Method
from apps.proof.models import SelfValidation

Step = tuple[bool, str, str, str]  # whether it is done, its route, what to do, and why


def first_steps() -> list[Step]:
    laboratory, authors = Laboratory.get(), User.objects.filter(is_active=True).exclude(role=Role.AUDITOR)
    return [
        (bool(laboratory.address), "laboratory", _("Give the laboratory's address"), _("Reports print it.")),
        (
            laboratory.allows_self_approval or authors.count() > 1,
            "account_new",
            _("Make an account for a colleague"),
            _("Nobody approves their own work. If you work alone, allow it on the laboratory's page."),
        ),
        (Method.objects.exists(), "method_new", _("Enter a method"), _("It gathers its studies, and has a report.")),
        (Equipment.objects.exists(), "equipment_list", _("Enter equipment"), _("Budgets link to its certificates.")),
        (SelfValidation.objects.exists(), "validations", _("Validate the software"), _("It gives a PDF to file.")),
        (False, "study_start", _("Draft a study, and have it approved"), _("A worked example is a quick start.")),
    ]
