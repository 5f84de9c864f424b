from django.db import models

from apps.studies.models.revisions import Revision


class Word(models.Model):
    """The index that search uses. It holds nothing that the revisions do not."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="+", db_index=False)
    text = models.CharField(max_length=40, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["revision", "text"], name="one_word")]

    def __str__(self) -> str:
        return self.text
