import json
import re
from datetime import date
from operator import attrgetter

import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from apps.audit import trail
from apps.audit.models import Event, Word
from apps.common.access import for_readers
from apps.common.days import start_of
from apps.common.lists import DayFilter, SearchFilters, list_page


class EventFilters(SearchFilters):
    subject = django_filters.CharFilter(widget=forms.HiddenInput)
    since = DayFilter(label=_("From"), method="by_day")
    until = DayFilter(label=_("To"), method="by_day")

    def by_day(self, rows: QuerySet[Event], name: str, day: date) -> QuerySet[Event]:
        """In the order of their times, which lets the database start at that day."""
        bound = Q(at__gte=start_of(day)) if name == "since" else Q(at__lt=start_of(day, days_later=1))
        return rows.filter(bound).order_by("-at", "-number")

    def search(self, rows: QuerySet[Event], name: str, text: str) -> QuerySet[Event]:
        return rows.filter(hash=text) if re.fullmatch("[0-9a-f]{64}", text) else Word.matching(rows, text)


@for_readers
def event_list(request: HttpRequest) -> HttpResponse:
    names = ("number", "at", "actor", "action", "label", "reason", "previous_hash", "hash")
    columns = {name: attrgetter(name) for name in names}
    changes = {
        "before": lambda event: json.dumps(event.before, ensure_ascii=False),
        "after": lambda event: json.dumps(event.after, ensure_ascii=False),
    }
    events = Event.objects.all() if "export" in request.GET else Event.objects.defer("before", "after")
    filters = EventFilters(request.GET, events)
    return list_page(request, "audit/list.html", filters, export="audit-trail", columns={**columns, **changes})


@for_readers
def event_detail(request: HttpRequest, number: int) -> HttpResponse:
    return render(request, "audit/event.html", {"event": get_object_or_404(Event, number=number)})


@for_readers
def verify(request: HttpRequest) -> HttpResponse:
    return render(request, "audit/verify.html", {"verdict": trail.verify()})
