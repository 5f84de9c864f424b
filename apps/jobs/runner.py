"""Run one job in a worker: claim it, keep its heartbeat, and store its outcome once."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, close_old_connections, connection, transaction
from django.db.models import F
from django.utils import timezone

from apps.audit import trail
from apps.common.errors import Refused
from apps.jobs.models import Job, JobState
from apps.jobs.queue import RUN_JOB
from apps.jobs.tasks import TASKS
from labunc.celery import app
from labunc.metrology import StudyError

logger = logging.getLogger(__name__)

THREADS = 4
HEARTBEAT_SECONDS = 0.4
# Fewer than the threads, so that calculations never hold up a PDF.
heavy_slots = threading.BoundedSemaphore(2)
shutting_down = threading.Event()


class Abandoned(Exception):
    """The job is no longer this run's: it was cancelled or handed on, or the worker is stopping."""


@app.task(name=RUN_JOB)  # type: ignore[untyped-decorator]
def run_job(job_id: int) -> None:
    close_old_connections()
    waiting = Job.objects.filter(state=JobState.QUEUED)
    job = waiting.filter(pk=job_id).first()
    if job is None:
        return
    if not TASKS[job.task].is_heavy:
        run(job)
    elif heavy_slots.acquire(blocking=False):
        try:
            # While it holds the slot, it goes on to the calculations that had to wait for one.
            heavy = [task.name for task in TASKS.values() if task.is_heavy]
            while job and not shutting_down.is_set():
                run(job)
                job = waiting.filter(task__in=heavy).order_by("id").first()
        finally:
            heavy_slots.release()
    else:
        waiting.filter(pk=job_id).update(send_at=timezone.now() + timedelta(seconds=1))


def run(job: Job) -> None:
    """Does nothing if another worker claims the job first."""
    claim = Job.objects.filter(pk=job.pk, state=JobState.QUEUED, attempt=job.attempt)
    if claim.update(
        state=JobState.RUNNING, attempt=F("attempt") + 1, heartbeat_at=timezone.now(), progress=0, stage=""
    ):
        Run(job).to_the_end()


class Run:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._mine = Job.objects.filter(pk=job.pk, state=JobState.RUNNING, attempt=job.attempt + 1)
        self._deadline = time.monotonic() + settings.JOB_DEADLINE_SECONDS
        self._progress = (0.0, "")
        self._lost, self._ended = threading.Event(), threading.Event()

    def to_the_end(self) -> None:
        heartbeat = threading.Thread(target=self._beat, daemon=True)
        heartbeat.start()
        try:
            store = TASKS[self._job.task].work(self._job, self._report)
            with transaction.atomic():
                trail.lock_trail()
                if self._mine.update(state=JobState.DONE, progress=1, finished_at=timezone.now()):
                    store()
                    logger.info("Job %s is done: %s", self._job.pk, self._job.label)
        except Abandoned:
            self._mine.update(state=JobState.QUEUED, progress=0, send_at=timezone.now())
        except (StudyError, Refused) as refusal:
            self._fail(str(refusal))
        except (OperationalError, InterfaceError) as error:
            logger.warning("Job %s lost the database (%s). It will run again.", self._job.pk, error)
            connection.close()
        except MemoryError:
            self._fail("The computer ran out of memory. Use fewer trials.")
        except Exception as error:
            logger.exception("Job %s failed.", self._job.pk)
            self._fail(f"labunc met a fault of its own ({type(error).__name__}). The worker's log has the details.")
        finally:
            self._ended.set()
            heartbeat.join()

    def _fail(self, reason: str) -> None:
        self._mine.update(state=JobState.FAILED, error=reason, finished_at=timezone.now())

    def _report(self, fraction: float, stage: str) -> None:
        """Celery cannot stop a thread, so the work is stopped here, between its blocks."""
        self._progress = (fraction, stage)
        if self._lost.is_set() or shutting_down.is_set():
            raise Abandoned
        if time.monotonic() > self._deadline:
            raise Refused(
                f"It ran past the limit of {settings.JOB_DEADLINE_SECONDS:g} seconds. Use fewer trials or digits."
            )

    def _beat(self) -> None:
        while not self._ended.wait(HEARTBEAT_SECONDS):
            fraction, stage = self._progress
            try:
                if not self._mine.update(heartbeat_at=timezone.now(), progress=fraction, stage=stage):
                    self._lost.set()
            except (DatabaseError, InterfaceError):
                connection.close()  # the next beat connects again
        connection.close()
