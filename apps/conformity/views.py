from functools import partial
from operator import attrgetter
from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from apps.accounts.cover import laboratory_cover
from apps.accounts.models import SignedInRequest
from apps.common.access import for_managers, for_readers
from apps.common.downloads import download
from apps.common.lists import Columns, DayFilter, SearchFilters, list_page
from apps.common.records import form_page, reason_page
from apps.common.table_dialog import table_view
from apps.conformity import forms, library, log
from apps.conformity.acceptance_table import specification_sections
from apps.conformity.models import Decision, DecisionRule, Specification
from apps.studies import links
from labunc.metrology.conformity.result import WORDS
from labunc.presentation.writers.pdf import write_pdf

requirements_table = for_managers(table_view(forms.REQUIREMENTS))


class DecisionFilters(SearchFilters):
    product = django_filters.CharFilter(method=log.containing, max_length=200, label=_("Product"))
    quantity = django_filters.CharFilter(method=log.containing, max_length=200, label=_("Property"))
    site = django_filters.CharFilter(method=log.containing, max_length=200, label=_("Site"))
    verdict = django_filters.ChoiceFilter(choices=list(WORDS.items())[:-1], empty_label=_("Any"))
    since = DayFilter("date", "gte", label=_("From"))
    until = DayFilter("date", "lte", label=_("To"))

    def search(self, rows: QuerySet[Decision], name: str, text: str) -> QuerySet[Decision]:
        return log.search(rows, text)


@for_readers
def decision_log(request: HttpRequest) -> HttpResponse:
    names = ("date", "sample", "product", "quantity", "site", "result", "verdict", "revision")
    filters = DecisionFilters(request.GET, log.in_force().annotate(is_out_of_date=links.is_out_of_date("revision")))
    chart = log.rate_over_time(filters.qs) if filters.is_valid() else []
    return list_page(
        request,
        "conformity/log.html",
        filters,
        export="decisions",
        columns={name: attrgetter(name) for name in names},
        blocks=chart,
    )


class SpecificationFilters(SearchFilters):
    searched = ("name", "edition", "product")


@for_readers
def specification_list(request: HttpRequest) -> HttpResponse:
    columns: Columns = {name: attrgetter(name) for name in ("name", "edition", "product", "version", "confirmed_by")}
    current = (
        Specification.latest_versions().select_related("basis", "confirmed_by").defer("basis__content", "basis__parts")
    )
    filters = SpecificationFilters(request.GET, current.prefetch_related("requirements"))
    return list_page(request, "conformity/specifications.html", filters, export="specifications", columns=columns)


@for_readers
def specification(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Specification, pk=pk)
    context = {
        "specification": shown,
        "sections": specification_sections(shown),
        "versions": Specification.objects.filter(name=shown.name, edition=shown.edition),
        "used_by": links.used_by(shown.basis.family),
    }
    return render(request, "conformity/specification.html", context)


@for_readers
def specification_version(request: HttpRequest, token: str) -> HttpResponse:
    return redirect(get_object_or_404(Specification, basis=token))


@for_readers
def specification_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(Specification, pk=pk)
    cover = laboratory_cover(str(_("Acceptance limits")), f"{shown}, {shown.product}", shown.basis.label)
    return download(write_pdf(cover, specification_sections(shown)), f"{shown.name} {shown.edition} limits.pdf")


@for_managers
def specification_edit(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    before = get_object_or_404(Specification, pk=pk) if pk else None
    initial = (
        {
            **{key: getattr(before, key) for key in ("name", "edition", "product", "note")},
            "rows": forms.as_table(before),
        }
        if before
        else {}
    )
    return form_page(
        request,
        forms.SpecificationForm,
        lambda form: library.save_specification(form.instance, form.cleaned_data["rows"], by=request.user),
        options={"initial": initial},
        title=_("New version of %s") % before if before else _("New specification"),
        intro=_(
            "Under the same name and edition this becomes the next version. Decisions keep the version that they used."
        ),
        back=before or "specifications",
        is_wide=True,
    )


@for_managers
def specification_confirm(request: SignedInRequest, pk: int) -> HttpResponse:
    shipped = get_object_or_404(Specification, pk=pk)
    return reason_page(
        request,
        partial(library.confirm, shipped),
        title=_("Confirm %s") % shipped,
        intro=_("Say what you checked it against. If a figure is wrong, make a new version instead."),
        button=_("Confirm"),
        back=shipped,
    )


def _retirement(request: SignedInRequest, record: Specification | DecisionRule, back: str) -> HttpResponse:

    intro = _("It stays on record, but can no longer be chosen.")
    return reason_page(
        request,
        partial(library.retire, record),
        title=_("Withdraw %s") % record,
        intro=intro,
        button=_("Withdraw"),
        back=back,
    )


@for_managers
def specification_retire(request: SignedInRequest, pk: int) -> HttpResponse:
    return _retirement(request, get_object_or_404(Specification, pk=pk), "specifications")


class RuleFilters(SearchFilters):
    searched = ("name",)


@for_readers
def rule_list(request: HttpRequest) -> HttpResponse:
    filters = RuleFilters(request.GET, DecisionRule.objects.select_related("basis"))
    return list_page(
        request,
        "conformity/rules.html",
        filters,
        export="rules",
        columns={name: attrgetter(name) for name in ("name", "explanation")},
    )


@for_managers
def rule_new(request: SignedInRequest) -> HttpResponse:
    def save(form: Any) -> None:
        library.add_rule(form.cleaned_data["name"], form.keys(), by=request.user)

    return form_page(request, forms.RuleForm, save, title=_("New decision rule"), back="rules")


@for_managers
def rule_retire(request: SignedInRequest, pk: int) -> HttpResponse:
    return _retirement(request, get_object_or_404(DecisionRule, pk=pk), "rules")
