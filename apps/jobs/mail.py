"""Mail goes through the queue, so that a slow or absent SMTP server holds up no approval."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.common.access import Role
from apps.common.errors import Refused
from apps.jobs import queue
from apps.jobs.models import Job
from apps.jobs.tasks import Store, Task
from labunc.metrology.progress import Progress


def managers() -> QuerySet[User]:
    return User.objects.filter(role=Role.MANAGER)


def notify(users: Iterable[User], occasion: str, subject: str, text: str, link: str) -> None:
    """Each user is told of an occasion once."""
    if not settings.SENDS_MAIL:
        return
    for user in users:
        key = f"{occasion}:{user.pk}"
        if user.is_active and user.email and not queue.latest(SEND_MAIL.name, key):
            line = " ".join(subject.split())
            body = f"{text}\n\n{settings.ADDRESS}{link}\n" if settings.ADDRESS else f"{text}\n"
            label = _("Mail to %(user)s: %(subject)s") % {"user": user, "subject": line}
            queue.enqueue(
                SEND_MAIL.name, key, by=user, label=label, link=link, arguments={"subject": line, "body": body}
            )


def _send(job: Job, progress: Progress) -> Store:
    """If the worker dies just after sending, the mail is sent twice, which is better than never."""
    try:
        send_mail(job.arguments["subject"], job.arguments["body"], None, [job.created_by.email])
    except OSError as error:
        raise Refused(f"The mail server did not take it: {error}") from None
    return lambda: None


SEND_MAIL = Task("mail", _send)
