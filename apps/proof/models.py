from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.common.guards import PERMANENT
from apps.files.models import StoredFile
from apps.studies.models import Revision


class Check(models.Model):
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    passed = models.BooleanField()
    outcome = models.TextField()
    versions = models.JSONField()

    guards = PERMANENT

    class Meta:
        abstract = True
        ordering = ["-id"]


class Reproduction(Check):
    """An approved revision, recomputed from its frozen document."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    differences = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"Reproduction of {self.revision}"


class SelfValidation(Check):
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Self-validation of {timezone.localdate(self.at)}"

    def get_absolute_url(self) -> str:
        return reverse("validations")
