"""The filters, the page and the export that every list has."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from itertools import chain
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.common.days import DayField
from apps.common.downloads import download
from apps.common.matching import matching
from apps.common.paging import page_of
from labunc.presentation.writers.spreadsheet import csv_bytes

Columns = Mapping[str, Callable[[Any], object]]  # of an export: each title, and how to read it from a row


class SearchFilters(django_filters.FilterSet):  # type: ignore[misc]
    """Each word of the search must be in one of the `searched` fields."""

    searched: tuple[str, ...] = ()
    q = django_filters.CharFilter(label=_("Search"), method="search", max_length=200, widget=forms.SearchInput)

    def search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return matching(rows, self.searched, text)


class DayFilter(django_filters.DateFilter):  # type: ignore[misc]
    field_class = DayField


def list_page(
    request: HttpRequest,
    template: str,
    filters: SearchFilters,
    *,
    export: str,
    columns: Columns,
    chart: Callable[[list[Any]], object] | None = None,
    **context: object,
) -> HttpResponse:
    """A page of the filtered rows, with any chart of them; or, with ?export, all of them as CSV."""
    rows = filters.qs if filters.is_valid() else filters.queryset.none()
    if "export" in request.GET:
        lines = ([_exported(read(row)) for read in columns.values()] for row in rows.iterator(chunk_size=500))
        return download(csv_bytes(chain([list(columns)], lines)), f"{export}.csv")
    page = page_of(request, rows)
    if chart:
        context["blocks"] = chart(page.rows)
    is_filtered = any(request.GET.get(name) for name in filters.filters)
    return render(request, template, {"page": page, "filters": filters.form, "is_filtered": is_filtered, **context})


def _exported(value: object) -> str | float | None:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or type(value) in (int, float) else str(value)  # type: ignore[return-value]
