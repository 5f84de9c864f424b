"""Write and check the audit trail."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import connection, models, transaction
from django.utils import timezone

from apps.audit.models import Event, Word
from apps.common.records import facts_of

FIRST_HASH = "0" * 64
LOCK = 0x6C6162756E63  # any number that no other user of the database takes


def subject_of(record: models.Model) -> str:
    return f"{record._meta.model_name}:{record.pk}"


def lock_trail() -> None:
    """Make other writers wait until this transaction ends. On SQLite, beginning it already did."""
    if not connection.in_atomic_block:
        raise transaction.TransactionManagementError("An event is written in the transaction of its change.")
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [LOCK])


def record(
    action: str,
    subject: models.Model,
    *,
    by: AbstractBaseUser | None,
    label: str = "",
    before: Mapping[str, Any] | None = None,
    after: Mapping[str, Any] | None = None,
    reason: str = "",
) -> Event:
    """Of `before` and `after`, only the keys that differ are kept."""
    lock_trail()
    old, new = before or {}, after or {}
    last = Event.objects.only("hash").first()
    event = Event(
        number=last.number + 1 if last else 1,
        at=timezone.now(),
        actor=by.get_username() if by else "",
        action=action,
        subject=subject_of(subject),
        label=(label or str(subject))[:300],
        before={key: value for key, value in old.items() if key not in new or new[key] != value},
        after={key: value for key, value in new.items() if key not in old or old[key] != value},
        reason=reason,
        previous_hash=last.hash if last else FIRST_HASH,
    )
    event.hash = event.computed_hash()
    event.save(force_insert=True)
    Word.index(event, event.actor, event.action, event.label, event.reason)
    return event


def save_recorded(changed: models.Model, *, by: AbstractBaseUser, apart_from: Sequence[str] = ()) -> None:
    """Save an ordinary record with its event.

    The columns in `apart_from` belong to other changes, and are left alone.
    """
    lock_trail()
    before = type(changed)._default_manager.filter(pk=changed.pk).first()
    for name in apart_from if before else ():
        setattr(changed, name, getattr(before, name))
    changed.save()
    action = f"{changed._meta.verbose_name} {'changed' if before else 'created'}"
    record(action, changed, by=by, before=facts_of(before), after=facts_of(changed))


@dataclass(frozen=True)
class Verdict:
    checked: int
    last_hash: str
    fault: str = ""  # about the first broken event


def verify() -> Verdict:
    checked, last_hash = 0, FIRST_HASH
    for event in Event.objects.order_by("number").iterator(chunk_size=200):
        if event.number != checked + 1:
            return Verdict(checked, last_hash, f"Event {checked + 1} is missing.")
        if event.hash != event.computed_hash():
            return Verdict(checked, last_hash, f"Event {event.number} was changed after it was written.")
        if event.previous_hash != last_hash:
            return Verdict(checked, last_hash, f"Event {event.number} does not follow from the one before it.")
        checked, last_hash = event.number, event.hash
    return Verdict(checked, last_hash)
