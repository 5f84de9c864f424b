from django.db import models

from apps.common.words import WordIndex
from apps.studies.models.revisions import Revision


class Word(WordIndex):
    record = models.ForeignKey(Revision, models.CASCADE, related_name="+", db_index=False)
