"""Find a study, or a way to start one."""

from operator import attrgetter

import django_filters
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.common.access import for_authors, for_readers
from apps.common.lists import Columns, SearchFilters, list_page
from apps.studies import links
from apps.studies.forms import ImportForm
from apps.studies.kinds import KINDS
from apps.studies.models import State, Study, with_revisions
from apps.studies.searching import matching_studies
from apps.studies.views.editing import editor_page
from labunc.examples import examples


def kind_choices() -> list[tuple[str, object]]:
    return [(name, kind.title) for name, kind in KINDS.items()]


class StudyFilters(SearchFilters):
    kind = django_filters.ChoiceFilter(choices=kind_choices, empty_label=_("Any"))
    state = django_filters.ChoiceFilter(
        label=_("State"),
        method="in_state",
        empty_label=_("Any"),
        choices=[c for c in State.choices if c[0] != "superseded"],
    )

    def search(self, rows: QuerySet[Study], name: str, text: str) -> QuerySet[Study]:
        return matching_studies(rows, text)

    def in_state(self, rows: QuerySet[Study], name: str, state: str) -> QuerySet[Study]:
        # An approved revision stays in force while the next is being drafted.
        return rows.filter(in_force__isnull=False) if state == State.APPROVED else rows.filter(latest__state=state)


@for_readers
def study_list(request: HttpRequest) -> HttpResponse:
    columns: Columns = {
        "study": str,
        "kind": attrgetter("kind"),
        "title": attrgetter("latest.title"),
        "revision in force": lambda study: study.in_force and study.in_force.number,
        "approved result": lambda study: study.in_force and study.in_force.summary,
        "approved on": lambda study: study.in_force and study.in_force.approved_at,
        "latest revision": attrgetter("latest.number"),
        "its state": attrgetter("latest.state"),
        "its author": attrgetter("latest.author"),
    }
    filters = StudyFilters(
        request.GET, with_revisions(Study.objects.annotate(is_out_of_date=links.is_out_of_date("in_force")))
    )
    return list_page(request, "studies/list.html", filters, export="studies", columns=columns)


@for_authors
def start(request: SignedInRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        document = form.cleaned_data["file"]
        kind = KINDS[document["kind"]]
        return editor_page(request, kind, kind.sheet_of(document), show_errors=True)
    return render(request, "studies/start.html", {"kinds": KINDS.values(), "form": form})


@for_authors
def gallery(request: HttpRequest) -> HttpResponse:
    usable = sorted((e for e in examples().values() if not e.is_refusal), key=lambda example: not example.is_published)
    shelves = [(kind, [example for example in usable if example.study["kind"] == name]) for name, kind in KINDS.items()]
    return render(request, "studies/gallery.html", {"shelves": shelves})
