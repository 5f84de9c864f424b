from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import django_filters
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.common.access import for_authors, for_readers
from apps.common.lists import Columns, DayFilter, SearchFilters, list_page
from apps.common.paging import PAGE_SIZE
from apps.common.records import form_page
from apps.methods.models import Method
from apps.proficiency import services
from apps.proficiency.forms import RoundForm
from apps.proficiency.models import Round, Scheme
from apps.studies import links
from labunc.presentation.charts import Axis, Chart, Colour, Points, Series
from labunc.presentation.figures import as_given
from labunc.presentation.pt_round import LIMITS, SCORE_TITLES, score_cells
from labunc.presentation.sections import Block, Table

SCORES = {"z": Colour.ACCENT, "z_prime": Colour.MUTED, "zeta": Colour.CONTRAST, "En": Colour.GOOD}
FIGURES = ("assigned", "u_assigned", "sigma_pt", "s_R", "participants", "result", "U", "k")


class RoundFilters(SearchFilters):
    searched = ("name", "scheme__provider", "scheme__name", "method__title", "method__code")
    method = django_filters.ModelChoiceFilter(queryset=Method.objects.all(), widget=forms.HiddenInput)  # from its page
    scheme = django_filters.ModelChoiceFilter(queryset=Scheme.objects.all(), empty_label=_("Any"))
    since = DayFilter("date", "gte", label=_("From"))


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
    chart = scores_over_time(list(filters.qs[:PAGE_SIZE])) if filters.is_valid() else []
    return list_page(request, "proficiency/list.html", filters, export="pt-rounds", columns=columns, blocks=chart)


@for_readers
def round_detail(request: HttpRequest, pk: int) -> HttpResponse:
    taken = get_object_or_404(Round, pk=pk)
    titles = [str(RoundForm.base_fields[name].label) for name in FIGURES]
    blocks = [
        Table(SCORE_TITLES, [score_cells(taken.scores)]),
        Table(titles, [[as_given(getattr(taken, name)) for name in FIGURES]], taken.unit),
    ]
    return render(
        request, "proficiency/round.html", {"round": taken, "blocks": blocks, "used_by": links.used_by(taken.family)}
    )


@for_authors
def round_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    taken = get_object_or_404(Round, pk=pk) if pk else None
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
        request, RoundForm, save, options=options, title=str(taken or _("New PT round")), intro=intro, back="rounds"
    )
