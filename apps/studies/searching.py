"""Find revisions by a study's number, or by words in the title, the result or the author's name."""

import re

from django.db.models import QuerySet

from apps.common.words import among
from apps.studies.models import Revision, Study, Word


def index(revision: Revision) -> None:
    Word.index(revision, revision.title, revision.summary, revision.author.name)


def matching_revisions(revisions: QuerySet[Revision], text: str) -> QuerySet[Revision]:
    number = re.match(r"[uU]-?([0-9]{1,9})\b", text)
    return revisions.filter(study=int(number[1])) if number else Word.matching(revisions, text)


def matching_studies(studies: QuerySet[Study], text: str) -> QuerySet[Study]:
    return among(studies, matching_revisions(Revision.objects.all(), text), "study")
