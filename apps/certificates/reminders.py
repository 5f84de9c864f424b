from django.db import transaction
from django.utils.translation import gettext as _

from apps.certificates.models import NOTICE_DAYS, Equipment
from apps.jobs import mail


@transaction.atomic
def remind_of_expiry() -> None:
    """Tell the QA managers when a certificate enters its notice, its last week, and when it has expired."""
    for item in Equipment.expiring():
        if certificate := item.current:
            stage = next(days for days in (-1, 7, NOTICE_DAYS) if certificate.days_left <= days)
            subject = (_("Certificate expired: %s") if stage < 0 else _("Certificate expiring: %s")) % item
            text = _("%(name)s is valid until %(day)s.") % {"name": certificate, "day": certificate.expires_on}
            mail.notify(mail.managers(), f"expiry:{certificate.pk}:{stage}", subject, text, item.get_absolute_url())
