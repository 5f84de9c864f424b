"""Changes to proficiency-testing rounds."""

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.services import require_author
from apps.audit import trail
from apps.common.errors import Refused
from apps.proficiency.models import Round, Scheme
from apps.studies import links
from apps.studies.models import Basis

SORT = "round"


@transaction.atomic
def save_round(taken: Round, provider: str, scheme: str, *, by: User) -> Round:
    """Correcting its figures makes what rests on them out of date. Recording an action does not."""
    require_author(by)
    trail.lock_trail()
    taken.scheme = Scheme.objects.get_or_create(provider=provider, name=scheme)[0]
    taken.unit = taken.unit or taken.method.unit
    if Round.objects.filter(scheme=taken.scheme, name=taken.name, method=taken.method).exclude(pk=taken.pk).exists():
        raise Refused(_("That round is already here, for this method."))
    if (taken.result is None or taken.assigned is None) and (taken.s_R is None or taken.participants is None):
        raise Refused(
            _("Give your result with the assigned value; or s_R with the number of participants; or all four.")
        )
    trail.save_recorded(taken, by=by)
    content, label = {**taken.figures(), "name": taken.name}, f"{taken} ({taken.method.code})"
    if not any(
        (basis.content, basis.label) == (content, label[:450])
        for basis in Basis.objects.filter(family=taken.family, ended="")
    ):
        links.publish(taken.family, SORT, label, taken.get_absolute_url(), content)
    return taken
