"""Search, filter, paging and export, the same for every list."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import reduce
from itertools import chain
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.common.downloads import download
from labunc.presentation.writers.spreadsheet import csv_bytes

Columns = Mapping[str, Callable[[Any], object]]  # of an export: each title, and how to read it from a row

PAGE_SIZE = 50
MAX_SEARCH_WORDS = 8


class SearchFilters(django_filters.FilterSet):  # type: ignore[misc]
    """Each word of the search must be in one of the `searched` fields."""

    searched: tuple[str, ...] = ()
    q = django_filters.CharFilter(label=_("Search"), method="search", max_length=200, widget=forms.SearchInput)

    def search(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return matching(rows, self.searched, text)


def matching(rows: QuerySet[Any], fields: tuple[str, ...], text: str) -> QuerySet[Any]:
    for word in text.split()[:MAX_SEARCH_WORDS]:
        rows = rows.filter(reduce(or_, (Q(**{f"{field}__icontains": word}) for field in fields)))
    return rows


def date_filter(field: str, lookup: str, label: object) -> Any:
    return django_filters.DateFilter(field, lookup, label=label, widget=forms.DateInput({"type": "date"}))


def list_page(
    request: HttpRequest,
    template: str,
    filters: SearchFilters,
    *,
    export: str,
    columns: Columns,
    **context: object,
) -> HttpResponse:
    """A page of the filtered rows; or, with ?export, all of them as CSV."""
    rows = filters.qs if filters.is_valid() else filters.queryset.none()
    if "export" in request.GET:
        lines = ([_exported(read(row)) for read in columns.values()] for row in rows.iterator(chunk_size=500))
        return download(csv_bytes(chain([list(columns)], lines)), f"{export}.csv")
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    is_filtered = any(request.GET.get(name) for name in filters.filters)
    return render(request, template, {"page": page, "filters": filters.form, "is_filtered": is_filtered, **context})


def _exported(value: object) -> str | float | None:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or type(value) in (int, float) else str(value)  # type: ignore[return-value]
