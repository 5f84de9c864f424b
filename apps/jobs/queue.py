"""Put jobs in the queue, take them out, and put back those that were lost."""

import logging
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError as BrokerError

from apps.accounts.models import User
from apps.accounts.services import require_author
from apps.audit import trail
from apps.common.errors import Refused
from apps.jobs.models import ACTIVE, Job, JobState, Word, stale_before
from apps.jobs.tasks import TASKS
from labunc.celery import app

logger = logging.getLogger(__name__)

RUN_JOB = "labunc.run_job"
MAX_LOSSES = 3


def enqueue(task: str, subject: str, *, by: User, label: str, link: str, arguments: Mapping[str, Any]) -> Job:
    """If the same work is already waiting or running, that job is returned."""
    details = {"created_by": by, "label": label[:300], "link": link, "arguments": arguments}
    job, is_new = Job.objects.filter(state__in=ACTIVE).get_or_create(task=task, subject=subject, defaults=details)
    if is_new:
        Word.index(job, job.label)
        _send_on_commit(job)
    return job


def latest(task: str, subject: str) -> Job | None:
    return Job.objects.filter(task=task, subject=subject).first()


def _send_on_commit(job: Job) -> None:
    # The in-memory broker lives in the worker, whose own scheduler finds the row.
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(job.pk), robust=True)


def _send(job_id: int) -> bool:
    # First, so that a worker which cannot take the job yet can ask for it to be sent sooner.
    again = timezone.now() + timedelta(seconds=settings.JOB_STALE_SECONDS)
    Job.objects.filter(pk=job_id).update(send_at=again)
    try:
        app.send_task(RUN_JOB, [job_id])
    except BrokerError as error:
        logger.warning("The broker cannot be reached (%s). Job %s will be sent again.", error, job_id)
        return False
    return True


def drop(jobs: QuerySet[Job]) -> int:
    """A worker that is running one of them finds out at its next heartbeat, and stops."""
    return jobs.filter(state__in=ACTIVE).update(state=JobState.CANCELLED, finished_at=timezone.now())


@transaction.atomic
def cancel(job: Job, *, by: User) -> None:
    require_author(by)
    trail.lock_trail()
    if not TASKS[job.task].is_heavy:
        raise Refused(_("Only a calculation can be cancelled."))
    if drop(Job.objects.filter(pk=job.pk)):
        trail.record("job cancelled", job, by=by)


@transaction.atomic
def retry(job: Job, *, by: User) -> None:
    require_author(by)
    trail.lock_trail()
    ended = Job.objects.filter(pk=job.pk, state__in=(JobState.FAILED, JobState.CANCELLED))
    try:
        with transaction.atomic():
            queued = ended.update(
                state=JobState.QUEUED, losses=0, progress=0, error="", send_at=timezone.now(), finished_at=None
            )
    except IntegrityError:
        raise Refused(_("The same work is already waiting or running.")) from None
    if queued:
        trail.record("job retried", job, by=by)
        _send_on_commit(job)


def sweep() -> None:
    """Queue again what a dead worker was running, and wake a worker for whatever waits."""
    now = timezone.now()
    lost = Job.objects.filter(state=JobState.RUNNING, heartbeat_at__lt=stale_before())
    if lost.exists():
        reason = f"The worker stopped {MAX_LOSSES} times while running this job. It may be short of memory."
        lost.filter(losses__gte=MAX_LOSSES - 1).update(state=JobState.FAILED, error=reason, finished_at=now)
        if count := lost.update(state=JobState.QUEUED, losses=F("losses") + 1, progress=0, send_at=now):
            logger.warning("Queued again %s jobs whose worker stopped.", count)
    due = Job.objects.filter(state=JobState.QUEUED, send_at__lte=now).order_by("id")
    for job_id in due.values_list("id", flat=True)[:200]:
        if not _send(job_id):
            break
