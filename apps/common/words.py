"""Search by the starts of words, for tables that grow too long to read through."""

import re
from typing import Any, TypeVar

from django.db import models
from django.db.models import Exists, OuterRef, QuerySet

from apps.common.matching import MAX_SEARCH_WORDS, starting_with

Row = TypeVar("Row", bound=models.Model)

# A word in more records than this is found sooner by reading the latest ones.
COMMON = 400


def words_in(text: str) -> list[str]:
    return list(dict.fromkeys(word[:40] for word in re.findall(r"\w+(?:[.,]\d+)?", text.casefold())))


class WordIndex(models.Model):
    """It holds nothing that its records do not. Each subclass adds the foreign key `record`."""

    text = models.CharField(max_length=40, db_index=True)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["record", "text"], name="%(app_label)s_one_word")]

    def __str__(self) -> str:
        return self.text

    @classmethod
    def index(cls: Any, record: models.Model, *texts: str) -> None:
        cls.objects.filter(record=record).delete()
        cls.objects.bulk_create(cls(record=record, text=word) for word in words_in(" ".join(texts)))

    @classmethod
    def matching(cls: Any, rows: QuerySet[Row], text: str) -> QuerySet[Row]:
        words = words_in(text)[:MAX_SEARCH_WORDS]
        for word in words:
            rows = among(rows, starting_with(cls.objects.all(), "text", word), "record")
        return rows if words else rows.none()


def among(rows: QuerySet[Row], found: QuerySet[Any], key: str) -> QuerySet[Row]:
    """The rows that something in `found` points to by `key`."""
    first = list(found.values_list(key, flat=True)[: COMMON + 1])
    return (
        rows.filter(pk__in=first)
        if len(first) <= COMMON
        else rows.filter(Exists(found.filter(**{key: OuterRef("pk")})))
    )
