from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import django_filters
from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.common.access import for_authors, for_readers
from apps.common.lists import Columns, DayFilter, SearchFilters, list_page
from apps.common.matching import MAX_SEARCH_WORDS, matching
from apps.common.records import form_page
from apps.common.words import among
from apps.methods.models import Method
from apps.proficiency import services
from apps.proficiency.forms import RoundForm
from apps.proficiency.models import Round, Scheme
from apps.studies import links
from labunc.presentation.charts import Axis, Chart, Colour, Points, Series
from labunc.presentation.figures import plain, with_unit
from labunc.presentation.pt_round import EXACT_ASSIGNED, LIMITS, SCORE_TITLES
from labunc.presentation.sections import Block, Table, stated_facts

SCORES = {"z": Colour.ACCENT, "z_prime": Colour.MUTED, "zeta": Colour.CONTRAST, "En": Colour.GOOD}
FIGURES = ("assigned", "u_assigned", "sigma_pt", "s_R", "participants", "result", "U", "k")


class RoundFilters(SearchFilters):
    method = django_filters.ModelChoiceFilter(queryset=Method.objects.all(), widget=forms.HiddenInput)  # from its page
    scheme = django_filters.ModelChoiceFilter(queryset=Scheme.objects.all(), empty_label=_("Any"))
    since = DayFilter("date", "gte", label=_("From"))

    def search(self, rows: QuerySet[Round], name: str, text: str) -> QuerySet[Round]:
        """The schemes and the methods are searched first, being few. A join would read them for every round."""
        for word in text.split()[:MAX_SEARCH_WORDS]:
            schemes = matching(Scheme.objects.all(), ("provider", "name"), word)
            methods = matching(Method.objects.all(), ("code", "title"), word)
            found = Round.objects.filter(Q(name__icontains=word) | Q(scheme__in=schemes) | Q(method__in=methods))
            rows = among(rows, found.order_by(), "pk")
        return rows


def scores_over_time(rounds: Sequence[Round]) -> list[Block]:
    scored = [taken for taken in rounds[::-1] if taken.result is not None]
    series: list[Series] = []
    for (key, colour), title in zip(SCORES.items(), SCORE_TITLES, strict=True):
        if found := [
            (at, value) for at, taken in enumerate(scored) if (value := getattr(taken.scores, key)) is not None
        ]:
            series.append(
                Points(
                    title,
                    [at for at, _score in found],
                    [value for _at, value in found],
                    colour,
                    crossed=key in ("zeta", "En"),
                )
            )
    description = str(_("The laboratory's scores over time. For En the limit is 1."))
    return (
        [Chart(description, [*series, *LIMITS], Axis(categories=[str(taken.date) for taken in scored]))]
        if series
        else []
    )


@for_readers
def round_list(request: HttpRequest) -> HttpResponse:
    columns: Columns = {
        **{name: attrgetter(name) for name in ("scheme", "name", "date", "method", "unit", *FIGURES, "action")},
        **{key: attrgetter(f"scores.{key}") for key in SCORES},
    }
    filters = RoundFilters(request.GET, Round.objects.select_related("scheme", "method"))
    return list_page(
        request, "proficiency/list.html", filters, export="pt-rounds", columns=columns, chart=scores_over_time
    )


@for_readers
def round_detail(request: HttpRequest, pk: int) -> HttpResponse:
    taken = get_object_or_404(Round, pk=pk)
    labels = {name: str(RoundForm.base_fields[name].label) for name in FIGURES}
    given = (
        (labels[name], with_unit(plain(value), None if name in ("participants", "k") else taken.unit))
        for name in FIGURES
        if (value := getattr(taken, name)) is not None
    )
    note = EXACT_ASSIGNED if taken.u_assigned is None else ""
    is_scored = taken.result is not None and taken.assigned is not None
    blocks = [*stated_facts(*given), *[Table(SCORE_TITLES, [taken.score_cells], note)] * is_scored]
    return render(
        request, "proficiency/round.html", {"round": taken, "blocks": blocks, "used_by": links.used_by(taken.family)}
    )


@for_authors
def round_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    taken = get_object_or_404(Round, pk=pk) if pk else None
    if not Method.objects.exists():
        messages.info(request, _("A round belongs to a method. A QA manager enters the method first."))
        return redirect("methods")
    # Rounds are mostly entered in runs, for one scheme and method.
    like = taken or Round.objects.order_by("id").last()
    initial = (
        {"provider": like.scheme.provider, "scheme_name": like.scheme.name, "method": like.method_id} if like else {}
    )

    def save(form: Any) -> Round:
        return services.save_round(
            form.instance, form.cleaned_data["provider"], form.cleaned_data["scheme_name"], by=request.user
        )

    intro = _("From the provider's report. Figures that it does not give can be left empty.")
    options = {"instance": taken, "initial": initial}
    return form_page(
        request,
        RoundForm,
        save,
        options=options,
        title=str(taken or _("New PT round")),
        intro=intro,
        back=taken or "rounds",
    )
