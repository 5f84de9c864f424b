"""Search, filter, paging and export, the same for every list."""

import re
import sys
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from functools import reduce
from itertools import chain
from operator import or_
from typing import Any

import django_filters
from django import forms
from django.db import connection
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import urlencode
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


def starting_with(rows: QuerySet[Any], field: str, start: str) -> QuerySet[Any]:
    """In the form for which each database uses the field's index. Both must be in one case already."""
    if connection.vendor == "postgresql":
        return rows.filter(**{f"{field}__startswith": start})
    return rows.filter(**{f"{field}__gte": start, f"{field}__lt": start + chr(sys.maxunicode)})


def start_of(day: date, days_later: int = 0) -> datetime:
    """In the laboratory's time zone. The years at the calendar's ends would overflow, and hold no records."""
    within = min(max(day, date(1000, 1, 1)), date(9000, 1, 1))
    return timezone.make_aware(datetime.combine(within + timedelta(days=days_later), time.min))


class Page:
    """Its rows are never all counted, which would take longer as a list grows."""

    def __init__(self, rows: QuerySet[Any], number: int, size: int = PAGE_SIZE) -> None:
        self.number, self.first = number, (number - 1) * size + 1
        fetched = list(rows[self.first - 1 : self.first + size])
        self.rows, self.has_next = fetched[:size], len(fetched) > size
        self.last = self.first + len(self.rows) - 1
        self.previous = self.next = ""  # queries


def page_of(request: HttpRequest, rows: QuerySet[Any], key: str = "page") -> Page:
    """The one that the address asks for, or the first if there is no such page."""
    asked = request.GET.get(key, "")
    page = Page(rows, int(asked) if re.fullmatch("[1-9][0-9]{0,6}", asked) else 1)
    if page.number > 1 and not page.rows:
        page = Page(rows, 1)
    kept = [(name, str(value)) for name, value in request.GET.items() if name != key]
    page.previous, page.next = (urlencode([*kept, (key, str(page.number + step))]) for step in (-1, 1))
    return page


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
    page = page_of(request, rows)
    is_filtered = any(request.GET.get(name) for name in filters.filters)
    return render(request, template, {"page": page, "filters": filters.form, "is_filtered": is_filtered, **context})


def _exported(value: object) -> str | float | None:
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(sep=" ", timespec="seconds")
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or type(value) in (int, float) else str(value)  # type: ignore[return-value]
