"""Find revisions by their words, in a time that does not grow with the laboratory."""

import re

from django.db.models import Exists, OuterRef, Q, QuerySet

from apps.common.lists import MAX_SEARCH_WORDS, matching, starting_with
from apps.studies.models import Revision, Study, Word

# A word in more revisions than this is found sooner by reading the latest ones.
COMMON = 400


def _words(text: str) -> list[str]:
    return [word[:40] for word in re.findall(r"\w+(?:[.,]\d+)?", text.casefold())]


def index(revision: Revision) -> None:
    words = dict.fromkeys(_words(f"{revision.title} {revision.summary} {revision.author.name}"))
    Word.objects.filter(revision=revision).delete()
    Word.objects.bulk_create(Word(revision=revision, text=word) for word in words)


def matching_revisions(revisions: QuerySet[Revision], text: str) -> QuerySet[Revision]:
    """A study's number, or the starts of words in the title, the result or the author's name."""
    if number := re.match(r"[uU]-?([0-9]{1,9})\b", text):
        return revisions.filter(study=int(number[1]))
    if not (words := _words(text)[:MAX_SEARCH_WORDS]):
        return matching(revisions, ("title", "summary"), text)
    for word in words:
        having = starting_with(Word.objects.all(), "text", word)
        first = list(having.values_list("revision", flat=True)[: COMMON + 1])
        if len(first) <= COMMON:
            revisions = revisions.filter(pk__in=first)
        else:
            revisions = revisions.filter(Exists(having.filter(revision=OuterRef("pk"))))
    return revisions


def matching_studies(studies: QuerySet[Study], text: str) -> QuerySet[Study]:
    """Those with a revision that matches."""
    revisions = matching_revisions(Revision.objects.all(), text)
    first = list(revisions.values_list("study", flat=True)[: COMMON + 1])
    return studies.filter(Q(pk__in=first) if len(first) <= COMMON else Exists(revisions.filter(study=OuterRef("pk"))))
