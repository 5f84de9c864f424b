"""The two long-running processes: the Celery worker, and the scheduler that watches the queue."""

import logging
import os
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from celery.exceptions import SecurityWarning
from celery.signals import setup_logging, worker_shutting_down
from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from apps.common.database import pending_migrations
from apps.jobs import queue, runner
from apps.jobs.models import Pulse
from apps.jobs.tasks import HOURLY
from labunc.celery import app

logger = logging.getLogger(__name__)


def run_worker(*, embedded: bool) -> None:
    """An embedded worker is its own scheduler, and lives as long as its standard input is open."""
    if embedded:
        _in_background(_stop_when_input_closes)
        warnings.simplefilter("ignore", SecurityWarning)  # it advises an option that `serve` does not have
    _wait_for_database()
    _in_background(lambda: _repeat(lambda: _pulse("worker"), settings.JOB_STALE_SECONDS / 5))
    if embedded or not settings.REDIS_URL:
        _in_background(_schedule)
    setup_logging.connect(_keep_our_logging)
    worker_shutting_down.connect(_release_jobs)
    with suppress(KeyboardInterrupt):
        app.Worker(pool="threads", concurrency=runner.THREADS, quiet=True, without_heartbeat=True).start()


def run_scheduler() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        _wait_for_database()
        _schedule()


def is_alive_here(role: str) -> bool:
    try:
        return Pulse.living(role).filter(host=socket.gethostname()).exists()
    except DatabaseError:
        return False


def _schedule() -> None:
    _in_background(lambda: _repeat(lambda: _pulse("scheduler"), settings.JOB_STALE_SECONDS / 5))
    for routine in HOURLY:
        _in_background(partial(_repeat, routine, 3600))
    _repeat(queue.sweep, 1.0 if settings.REDIS_URL else 0.1)


def _pulse(role: str) -> None:
    Pulse.objects.update_or_create(role=role, host=socket.gethostname(), defaults={"seen_at": timezone.now()})


def _repeat(action: Callable[[], None], seconds: float) -> None:
    while not runner.shutting_down.is_set():
        try:
            action()
        except (DatabaseError, InterfaceError) as error:
            logger.warning("The database cannot be reached (%s). Trying again.", error)
            connection.close()
            time.sleep(1)
        except Exception:
            logger.exception("A routine of the queue failed. Trying again.")
            time.sleep(1)
        time.sleep(seconds)


def _wait_for_database() -> None:
    """The web server migrates it, and may start after this process."""
    while True:
        with suppress(DatabaseError):
            if not pending_migrations():
                return
        logger.warning("Waiting for the database to be reachable and up to date.")
        connection.close()
        time.sleep(2)


def _stop_when_input_closes() -> None:
    os.read(sys.stdin.fileno(), 1)
    runner.shutting_down.set()
    signal.raise_signal(signal.SIGTERM)


def _in_background(work: Callable[[], None]) -> None:
    threading.Thread(target=work, daemon=True).start()


def _release_jobs(**_: Any) -> None:
    runner.shutting_down.set()


def _keep_our_logging(**_: Any) -> None:
    """Having a receiver at all stops Celery from setting up its own."""
