from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.common.words import WordIndex


class JobState(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE = (JobState.QUEUED, JobState.RUNNING)


def stale_before() -> datetime:
    """Whatever has not reported since this moment is taken for dead."""
    return timezone.now() - timedelta(seconds=settings.JOB_STALE_SECONDS)


class Job(models.Model):
    """Work done off the request. This row is the truth; the broker only wakes a worker."""

    task = models.CharField(max_length=40)
    subject = models.CharField(max_length=60, db_index=True)
    arguments = models.JSONField(default=dict)
    label = models.CharField(max_length=300)
    link = models.CharField(max_length=200)
    state = models.CharField(max_length=10, choices=JobState, default=JobState.QUEUED, db_index=True)
    # Each run has its own number, and may write only while the row still has it.
    attempt = models.PositiveIntegerField(default=0)
    losses = models.PositiveIntegerField(default=0)
    progress = models.FloatField(default=0)
    stage = models.CharField(max_length=100, blank=True)
    error = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    send_at = models.DateTimeField(default=timezone.now)  # when to wake a worker for it, if it still waits
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["task", "subject"], condition=models.Q(state__in=ACTIVE), name="one_active_job"
            )
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def percent(self) -> int:
        return int(100 * self.progress)


class Word(WordIndex):
    record = models.ForeignKey(Job, models.CASCADE, related_name="+", db_index=False)


class Pulse(models.Model):
    """The last sign of life from a computer's workers, or from its scheduler."""

    role = models.CharField(max_length=10)
    host = models.CharField(max_length=255)
    seen_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["role", "host"], name="one_pulse")]

    def __str__(self) -> str:
        return f"{self.role} on {self.host}"

    @classmethod
    def living(cls, role: str) -> models.QuerySet["Pulse"]:
        return cls.objects.filter(role=role, seen_at__gte=stale_before())
