from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.common.forms import printable
from apps.common.guards import NEVER_DELETED, Guard


class Token(models.Model):
    """It acts as its user, with whatever role they have at the time. Only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(_("what it is for"), max_length=100, validators=[printable])
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)
    # The minute of its last use, and its requests in that minute. In the database, so that all web processes agree.
    minute = models.DateTimeField(null=True)
    requests = models.PositiveIntegerField(default=0)

    guards = (
        NEVER_DELETED,
        Guard("UPDATE", "it is revoked", when="OLD.revoked_at IS NOT NULL", columns=["revoked_at"]),
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name
