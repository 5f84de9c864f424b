"""Find rows by their text."""

import sys
from functools import reduce
from operator import or_
from typing import Any

from django.db import connection
from django.db.models import Q, QuerySet

MAX_SEARCH_WORDS = 8


def matching(rows: QuerySet[Any], fields: tuple[str, ...], text: str) -> QuerySet[Any]:
    for word in text.split()[:MAX_SEARCH_WORDS]:
        rows = rows.filter(reduce(or_, (Q(**{f"{field}__icontains": word}) for field in fields)))
    return rows


def starting_with(rows: QuerySet[Any], field: str, start: str) -> QuerySet[Any]:
    """In the form for which each database uses the field's index. Both must be in one case already."""
    if connection.vendor == "postgresql":
        return rows.filter(**{f"{field}__startswith": start})
    return rows.filter(**{f"{field}__gte": start, f"{field}__lt": start + chr(sys.maxunicode)})
