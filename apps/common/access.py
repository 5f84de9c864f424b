"""Who may use a view. One that does not say is closed to everybody."""

from collections.abc import Callable
from typing import TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

View = TypeVar("View")


class Role(models.TextChoices):
    ANALYST = "analyst", _("Analyst")
    MANAGER = "manager", _("QA manager")
    AUDITOR = "auditor", _("Auditor")


STRANGER = "stranger"


def _open_to(*roles: str) -> Callable[[View], View]:
    def mark(view: View) -> View:
        view.__dict__["open_to"] = frozenset(roles)
        return view

    return mark


def roles_of(view: object) -> frozenset[str]:
    return getattr(view, "open_to", frozenset())


def for_anyone(view: View) -> View:
    return _open_to(STRANGER, *Role)(view)


def for_readers(view: View) -> View:
    return _open_to(*Role)(view)


def for_authors(view: View) -> View:
    return _open_to(Role.ANALYST, Role.MANAGER)(view)


def for_managers(view: View) -> View:
    return _open_to(Role.MANAGER)(view)
