"""What is out of date, and the one click that drafts its new revisions."""

from operator import attrgetter

import django_filters
from django.contrib import messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from apps.accounts.models import SignedInRequest
from apps.common.access import for_authors, for_readers
from apps.common.errors import Refused
from apps.common.lists import Columns, SearchFilters, list_page
from apps.jobs.models import ACTIVE, Job
from apps.studies import links
from apps.studies.models import BULKY, OPEN, Revision
from apps.studies.searching import matching_revisions
from apps.studies.updating import draft_update
from apps.studies.views.listing import kind_choices
from labunc.metrology import StudyError

MAX_AT_ONCE = 100


class OutOfDateFilters(SearchFilters):
    kind = django_filters.ChoiceFilter(
        "study__kind", label=gettext_lazy("Kind"), choices=kind_choices, empty_label=gettext_lazy("Any")
    )

    def search(self, rows: QuerySet[Revision], name: str, text: str) -> QuerySet[Revision]:
        return matching_revisions(rows, text)


@for_readers
def out_of_date_list(request: HttpRequest) -> HttpResponse:
    causes = Prefetch("dependencies", links.lapsed().select_related("basis").defer("basis__content"), "causes")
    rows = links.out_of_date().select_related("study__latest").defer(*(f"study__latest__{column}" for column in BULKY))
    columns: Columns = {
        "revision": str,
        "title": attrgetter("title"),
        "result": attrgetter("summary"),
        "because": lambda row: "; ".join(cause.basis.with_lapse for cause in row.causes),
    }
    filters = OutOfDateFilters(request.GET, rows.prefetch_related(causes))
    job = Job.objects.filter(state__in=ACTIVE).first()
    return list_page(request, "studies/out_of_date.html", filters, export="out-of-date", columns=columns, job=job)


@for_authors
@require_POST
def draft_updates(request: SignedInRequest) -> HttpResponse:
    """A decision was made on what was known then, so it is made again only by hand."""
    replaced = links.lapsed().filter(is_direct=True, basis__ended="superseded").values("revision")
    due = links.out_of_date(with_decisions=False).filter(pk__in=replaced).exclude(study__latest__state__in=OPEN)
    drafted = 0
    for revision in due.defer(None)[:MAX_AT_ONCE]:
        try:
            draft_update(revision, by=request.user)
            drafted += 1
        except (Refused, StudyError) as obstacle:
            messages.warning(request, f"{revision}: {obstacle}")
    if drafted:
        messages.success(request, _("New revisions drafted: %s. Open each, check it, and submit it.") % drafted)
    else:
        messages.info(
            request, _("There was nothing to draft. Enter the new certificate, or approve the study upstream, first.")
        )
    return redirect("out_of_date")
