"""Changes to accounts and to the laboratory, each with its audit event."""

import secrets

from axes.utils import reset as lift_lock
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.accounts.two_step import set_secret
from apps.audit import trail
from apps.common.access import Role
from apps.common.errors import Refused
from apps.files.models import StoredFile
from labunc.hashing import secret_hash

# Without the letters and digits that look alike.
PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


def require_author(user: User) -> None:
    if not (user.is_active and user.is_author):
        raise PermissionDenied


def require_manager(user: User) -> None:
    if not (user.is_active and user.is_manager):
        raise PermissionDenied


def random_password() -> str:
    return "-".join("".join(secrets.choice(PASSWORD_ALPHABET) for _letter in range(5)) for _group in range(3))


def new_setup_path() -> str | None:
    """The link that makes the first account, in place of any earlier one. There is none once an account exists."""
    if User.objects.exists():
        return None
    token = secrets.token_urlsafe(24)
    Laboratory.objects.update_or_create(id=1, defaults={"setup_token_hash": secret_hash(token)})
    return reverse("setup", args=[token])


def is_setup_token(token: str) -> bool:
    return not User.objects.exists() and secrets.compare_digest(Laboratory.get().setup_token_hash, secret_hash(token))


@transaction.atomic
def set_up(token: str, manager: User, laboratory_name: str) -> None:
    trail.lock_trail()
    if not is_setup_token(token):
        raise Refused(_("This link has been used. Sign in instead."))
    manager.role = Role.MANAGER
    save_account(manager, by=manager)
    save_laboratory(Laboratory(id=1, name=laboratory_name), by=manager)


def _facts(record: User | Laboratory | None, *names: str) -> dict[str, object]:
    return {name: getattr(record, name) for name in names} if record else {}


@transaction.atomic
def save_account(account: User, *, by: User) -> None:
    require_manager(by)
    trail.lock_trail()  # or two managers could each retire the other
    names = ("name", "email", "role", "is_active")
    before = User.objects.filter(pk=account.pk).first()
    account.save(update_fields=names if before else None)
    if not User.objects.filter(role=Role.MANAGER, is_active=True).exists():
        raise Refused(_("The laboratory needs at least one QA manager who can sign in."))
    action = "account changed" if before else "account created"
    trail.record(
        action, account, by=by, label=account.username, before=_facts(before, *names), after=_facts(account, *names)
    )


@transaction.atomic
def set_password(account: User, password: str, *, by: User | None, temporary: bool = False, reason: str = "") -> None:
    trail.lock_trail()
    account.set_password(password)
    account.must_change_password = temporary
    account.save(update_fields=["password", "must_change_password"])
    lift_lock(username=account.username)
    trail.record(
        "password changed" if by == account else "password reset", account, by=by, label=account.username, reason=reason
    )


@transaction.atomic
def give_temporary_password(account: User, *, by: User | None) -> str:
    """`by` is None for the administrator at the command line."""
    if by:
        require_manager(by)
    password = random_password()
    set_password(account, password, by=by, temporary=True)
    if account.totp_secret:
        set_secret(account, "", by=by)
    return password


@transaction.atomic
def save_laboratory(laboratory: Laboratory, *, by: User, logo_png: bytes | None = None) -> None:
    require_manager(by)
    trail.lock_trail()
    names = ("name", "address", "logo_id", "allows_self_approval")
    before = _facts(Laboratory.get(), *names)
    if logo_png:
        laboratory.logo = StoredFile.keep(logo_png)
    laboratory.save()
    trail.record("laboratory changed", laboratory, by=by, before=before, after=_facts(laboratory, *names))
