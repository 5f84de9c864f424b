"""The laboratory's frame for any PDF."""

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.audit.models import Event
from labunc.presentation.writers.pdf import Cover


def laboratory_cover(heading: str, title: str, reference: str, *, footer: str = "", watermark: str = "") -> Cover:
    """Every page carries the audit trail's latest hash, so a filed report vouches for the trail up to it."""
    laboratory, event = Laboratory.get(), Event.objects.only("hash").first()
    anchor = (
        _("Audit trail at event %(number)s: %(hash)s") % {"number": event.number, "hash": event.hash} if event else ""
    )
    logo = laboratory.logo.read() if laboratory.logo else None
    lines = "\n".join(filter(None, [footer, anchor]))
    return Cover(laboratory.name, laboratory.address, heading, title, reference, lines, timezone.now(), watermark, logo)
