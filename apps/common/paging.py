"""A list, one page at a time."""

import re
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.http import urlencode

PAGE_SIZE = 50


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
