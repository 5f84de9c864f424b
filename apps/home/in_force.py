"""What was in force at the end of a day."""

from dataclasses import dataclass
from datetime import date

from django.db.models import OuterRef, QuerySet, Subquery

from apps.certificates.models import Certificate
from apps.common.lists import start_of
from apps.methods.estimates import Estimate, estimates_in
from apps.methods.models import Declaration, Method
from apps.reports.models import MethodReport
from apps.studies.models import BULKY, Revision


@dataclass(frozen=True)
class Declared:
    method: Method
    estimate: Estimate | None
    report: MethodReport | None


def revisions_on(day: date) -> QuerySet[Revision]:
    end = start_of(day, days_later=1)
    return Revision.objects.filter(approved_at__lt=end).exclude(ended_at__lt=end).defer(*BULKY)


def scope_on(day: date) -> list[Declared]:
    """The methods that had a declaration by then."""
    end = start_of(day, days_later=1)
    earlier = Declaration.objects.filter(at__lt=end)
    latest = earlier.filter(pk=Subquery(earlier.filter(method=OuterRef("method")).values("pk")[:1]))
    declarations = list(latest.select_related("method").order_by("method__code"))
    in_force = revisions_on(day).filter(study__in=latest.values("study")).select_related("basis")
    revisions = {revision.study_id: revision for revision in in_force}
    reports = {r.method_id: r for r in MethodReport.objects.filter(approved_at__lt=end).order_by("id")}
    rows = []
    for declaration in declarations:
        revision = revisions.get(declaration.study_id)
        offered = estimates_in(declaration.method, revision.basis, revision) if revision else []
        estimate = next((estimate for estimate in offered if estimate.part == declaration.part), None)
        rows.append(Declared(declaration.method, estimate, reports.get(declaration.method_id)))
    return rows


def certificates_on(day: date) -> QuerySet[Certificate]:
    """By the dates on them: each item's latest issued by then. A withdrawn one was never right, and is left out."""
    issued = Certificate.objects.filter(issued_on__lte=day).exclude(basis__ended="withdrawn")
    latest = issued.filter(pk=Subquery(issued.filter(equipment=OuterRef("equipment")).values("pk")[:1]))
    return latest.select_related("basis").defer("basis__content").order_by("basis__label")
