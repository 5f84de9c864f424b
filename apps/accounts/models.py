from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.common.access import Role
from apps.common.forms import printable
from apps.common.guards import NEVER_DELETED, Guard
from apps.files.models import StoredFile


class User(AbstractBaseUser):
    username = models.CharField(_("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("full name"), max_length=150, validators=[printable], help_text=_("As reports print it."))
    email = models.EmailField(_("email"), blank=True)
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.ANALYST)
    is_active = models.BooleanField(_("can sign in"), default=True)
    must_change_password = models.BooleanField(default=False)
    totp_secret = models.CharField(max_length=32, blank=True)
    totp_step = models.PositiveBigIntegerField(default=0)  # of the last code used

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    guards = (NEVER_DELETED, Guard("UPDATE", "the audit trail knows people by their username", columns=["username"]))

    class Meta:
        ordering = ["username"]
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_spelling_of_a_username",
                violation_error_message=_("That username is taken."),
            )
        ]

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def is_manager(self) -> bool:
        return self.role == Role.MANAGER

    @property
    def is_author(self) -> bool:
        return self.role in (Role.ANALYST, Role.MANAGER)

    @property
    def signature(self) -> str:
        return f"{self.name} ({self.username})"


class SignedInRequest(HttpRequest):
    """A request to a view that strangers cannot reach."""

    user: User


class Laboratory(models.Model):
    """The one laboratory that this installation serves."""

    name = models.CharField(_("laboratory's name"), max_length=200, validators=[printable])
    address = models.TextField(_("address"), max_length=500, blank=True, validators=[printable])
    logo = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    allows_self_approval = models.BooleanField(
        _("a QA manager may approve their own work"),
        default=False,
        help_text=_("For a one-person laboratory. A report approved this way says so."),
    )
    setup_token_hash = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_laboratory")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def get(cls) -> "Laboratory":
        return cls.objects.filter(id=1).first() or cls(id=1)
