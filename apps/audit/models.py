from datetime import UTC
from typing import Any

from django.db import models

from apps.common.guards import PERMANENT
from apps.common.words import WordIndex
from labunc.hashing import canonical_hash


class Event(models.Model):
    """One change: who, when, before, after and why. It holds the hash of the event before it."""

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.CharField(max_length=150, blank=True)  # a username, or nothing for labunc itself
    action = models.CharField(max_length=60, db_index=True)
    subject = models.CharField(max_length=60, db_index=True)  # such as "study:12"
    label = models.CharField(max_length=300)
    before = models.JSONField(default=dict)
    after = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64, db_index=True)

    guards = PERMANENT

    class Meta:
        ordering = ["-number"]

    def __str__(self) -> str:
        return f"Event {self.number}"

    def content(self) -> dict[str, Any]:
        """What the hash is of."""
        fields = ("number", "actor", "action", "subject", "label", "before", "after", "reason", "previous_hash")
        at = self.at.astimezone(UTC).isoformat(timespec="microseconds")
        return {"at": at, **{name: getattr(self, name) for name in fields}}

    def computed_hash(self) -> str:
        return canonical_hash(self.content())

    def changes(self) -> list[dict[str, Any]]:
        places = sorted({*self.before, *self.after})
        return [{"place": key, "before": self.before.get(key, ""), "after": self.after.get(key, "")} for key in places]


class Word(WordIndex):
    # With no constraint, so that the index can never stand in the way of checking or mending the trail.
    record = models.ForeignKey(Event, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
