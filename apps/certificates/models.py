from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.common.forms import printable
from apps.common.guards import NEVER_DELETED, PERMANENT
from apps.files.models import StoredFile
from apps.studies.models import Basis

NOTICE_DAYS = 60


class Equipment(models.Model):
    """An instrument or a reference material."""

    class Sort(models.TextChoices):
        INSTRUMENT = "instrument", _("Instrument")
        MATERIAL = "material", _("Reference material")

    code = models.CharField(_("code"), max_length=40, unique=True, validators=[printable])
    name = models.CharField(_("name"), max_length=200, validators=[printable])
    sort = models.CharField(_("sort"), max_length=10, choices=Sort, default=Sort.INSTRUMENT)
    maker = models.CharField(_("maker and model"), max_length=200, blank=True, validators=[printable])
    serial = models.CharField(_("serial or lot number"), max_length=200, blank=True, validators=[printable])
    location = models.CharField(_("location"), max_length=200, blank=True, validators=[printable])
    is_retired = models.BooleanField(_("no longer in use"), default=False)
    current = models.OneToOneField("Certificate", models.PROTECT, null=True, related_name="+")

    guards = (NEVER_DELETED,)

    class Meta:
        ordering = ["code"]
        verbose_name = _("item")

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("equipment", args=[self.pk])

    @property
    def family(self) -> str:
        return f"equipment:{self.pk}"

    @classmethod
    def expiring(cls) -> models.QuerySet["Equipment"]:
        soon = timezone.localdate() + timedelta(days=NOTICE_DAYS)
        return (
            cls.objects.filter(is_retired=False, current__expires_on__lte=soon)
            .select_related("current__basis")
            .order_by("current__expires_on")
        )


class Certificate(models.Model):
    """As it was entered. One with a mistake is withdrawn, and entered again."""

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="certificates")
    issuer = models.CharField(_("issued by"), max_length=200, validators=[printable])
    number = models.CharField(_("certificate number"), max_length=100, validators=[printable])
    issued_on = models.DateField()
    expires_on = models.DateField()
    traceability = models.TextField(_("traceable to"), max_length=2000, blank=True, validators=[printable])
    scan = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    # Its figures are the basis's content: a unit, and the keys of a budget's source.
    basis = models.OneToOneField(Basis, models.PROTECT, related_name="certificate")

    guards = PERMANENT

    class Meta:
        ordering = ["-issued_on", "-id"]
        constraints = [
            models.CheckConstraint(condition=models.Q(expires_on__gt=models.F("issued_on")), name="expires_after_issue")
        ]

    def __str__(self) -> str:
        return self.basis.label

    @property
    def days_left(self) -> int:
        return (self.expires_on - timezone.localdate()).days

    @property
    def standing(self) -> tuple[str, str]:
        """Its badge."""
        if lapse := self.basis.lapse():
            return "superseded" if lapse == "superseded" else "bad", lapse.capitalize()
        return (
            ("warning", str(_("Expires in %s days") % self.days_left))
            if self.days_left <= NOTICE_DAYS
            else ("good", str(_("Valid")))
        )
