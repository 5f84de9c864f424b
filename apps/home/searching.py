"""One search across every sort of record."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from apps.audit.models import Event
from apps.certificates.models import Certificate, Equipment
from apps.common.matching import matching
from apps.conformity import log
from apps.conformity.models import Specification
from apps.methods.models import Method
from apps.methods.views import MethodFilters
from apps.proficiency.models import Scheme
from apps.reports.models import MethodReport
from apps.studies import searching
from apps.studies.models import BULKY, Revision

SHOWN = 8
Hit = tuple[str, str, str]  # its address, its name, and a line about it


@dataclass(frozen=True)
class Found:
    title: str
    hits: list[Hit]
    has_more: bool
    more: str  # the list that has the rest, if there is one


def search(text: str) -> Iterator[Found]:
    def found(title: str, route: str, rows: QuerySet[Any], hit: Callable[[Any], Hit]) -> Iterator[Found]:
        if first := list(rows[: SHOWN + 1]):
            more = route and f"{reverse(route)}?{urlencode({'q': text})}"
            yield Found(title, list(map(hit, first[:SHOWN])), len(first) > SHOWN, more)

    revisions = Revision.objects.defer(*BULKY)
    if re.fullmatch("[0-9a-f]{64}", digest := text.lower()):
        yield from found(_("Content with this hash"), "", revisions.filter(content_hash=digest), _revision)
        yield from found(_("Audit events"), "audit", Event.objects.filter(hash=digest), _event)
        return
    if number := re.match(r"[rR]-([0-9]{1,9})\b", text):
        yield from found(_("Uncertainty reports"), "", MethodReport.objects.filter(method=int(number[1])), _plain)
    yield from found(_("Methods"), "methods", matching(Method.objects.all(), MethodFilters.searched, text), _plain)
    yield from found(_("Studies"), "studies", searching.matching_revisions(revisions, text), _revision)
    equipment = matching(Equipment.objects.all(), ("code", "name", "maker", "serial"), text)
    yield from found(_("Equipment"), "equipment_list", equipment, _plain)
    certificates = matching(Certificate.objects.select_related("basis").order_by("-id"), ("number", "issuer"), text)
    yield from found(_("Certificates"), "", certificates, lambda c: (c.basis.link, str(c), c.standing[1]))
    yield from found(_("PT schemes"), "rounds", matching(Scheme.objects.all(), ("provider", "name"), text), _scheme)
    current = Specification.latest_versions()
    yield from found(
        _("Specifications"), "specifications", matching(current, ("name", "edition", "product"), text), _plain
    )
    yield from found(_("Decided samples"), "decisions", log.search(log.in_force(), text), _decision)


def _plain(record: Any) -> Hit:
    return record.get_absolute_url(), str(record), ""


def _revision(revision: Revision) -> Hit:
    return (
        revision.get_absolute_url(),
        revision.title,
        f"{revision} · {revision.get_state_display()} · {revision.summary}",
    )


def _scheme(scheme: Scheme) -> Hit:
    return f"{reverse('rounds')}?scheme={scheme.pk}", str(scheme), ""


def _event(event: Event) -> Hit:
    return reverse("audit_event", args=[event.number]), str(event), f"{event.action}: {event.label}"


def _decision(line: Any) -> Hit:
    return line.revision.get_absolute_url(), str(line), f"{line.date} · {line.result} · {line.get_verdict_display()}"
