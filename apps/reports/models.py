from django.db import models
from django.utils import timezone

from apps.common.guards import PERMANENT
from apps.files.models import StoredFile
from apps.studies.models import Revision
from apps.studies.review import report_subject


class Report(models.Model):
    """A revision's PDF.

    The approved one is made once; a draft has one for each content and state that was asked for.
    """

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="reports")
    subject = models.CharField(max_length=60, unique=True)
    is_approved = models.BooleanField()
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="reports")
    created_at = models.DateTimeField(default=timezone.now)

    guards = PERMANENT

    def __str__(self) -> str:
        return f"PDF of {self.revision}"

    @classmethod
    def of(cls, revision: Revision) -> "Report | None":
        return cls.objects.filter(subject=report_subject(revision)).first()
