from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.common.guards import PERMANENT
from apps.files.models import StoredFile
from apps.methods.models import Method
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


class MethodReport(models.Model):
    """One approved edition of a method's uncertainty report."""

    method = models.ForeignKey(Method, models.PROTECT, related_name="reports")
    edition = models.PositiveIntegerField()
    fingerprint = models.CharField(max_length=64)  # of the records that it reports
    reason = models.TextField(blank=True)
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_at = models.DateTimeField(default=timezone.now)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="method_reports")

    guards = PERMANENT

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["method", "edition"], name="one_edition_of_a_number")]

    def __str__(self) -> str:
        # By the method's number, which stays when its code is changed.
        return f"R-{self.method_id:03d} edition {self.edition}"

    def get_absolute_url(self) -> str:
        return reverse("method_report", args=[self.method_id])

    @property
    def file_stem(self) -> str:
        return f"R-{self.method_id:03d}-e{self.edition}"
