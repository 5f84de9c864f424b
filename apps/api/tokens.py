"""Make, revoke and recognise tokens."""

import secrets

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Case, F, When
from django.utils import timezone

from apps.accounts.models import User
from apps.api.models import Token
from apps.audit import trail
from labunc.hashing import secret_hash


@transaction.atomic
def make_token(name: str, *, by: User) -> str:
    trail.lock_trail()
    secret = f"labunc_{secrets.token_urlsafe(32)}"
    trail.record("API token made", Token.objects.create(user=by, name=name, sha256=secret_hash(secret)), by=by)
    return secret


@transaction.atomic
def revoke(token: Token, *, by: User) -> None:
    if token.user != by and not by.is_manager:
        raise PermissionDenied
    trail.lock_trail()
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        trail.record("API token revoked", token, by=by, before={"of": token.user.username})


def token_of(secret: str) -> Token | None:
    return (
        Token.objects.select_related("user")
        .filter(sha256=secret_hash(secret), revoked_at=None, user__is_active=True)
        .first()
    )


def seconds_to_wait(token: Token) -> int:
    """Count a request. It may go ahead if the answer is 0."""
    now = timezone.now()
    minute = now.replace(second=0, microsecond=0)
    with_room = Token.objects.filter(pk=token.pk).exclude(minute=minute, requests__gte=settings.API_PER_MINUTE)
    counted = with_room.update(requests=Case(When(minute=minute, then=F("requests") + 1), default=1), minute=minute)
    return 0 if counted else 60 - now.second
