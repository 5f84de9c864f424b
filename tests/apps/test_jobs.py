from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from apps.audit.models import Event
from apps.jobs import queue, runner
from apps.jobs.models import Job, Pulse
from apps.jobs.tasks import TASKS
from apps.studies import drafting
from apps.studies.models import Revision
from tests.apps.helpers import run_jobs, simple, words

LONG_AGO = timezone.now() - timedelta(days=1)


@pytest.fixture
def sent(monkeypatch):
    messages = []
    monkeypatch.setattr(queue.app, "send_task", lambda name, arguments: messages.extend(arguments))
    return messages


@pytest.fixture
def job(lab):
    return drafting.calculate(lab.draft(), by=lab.analyst)


def meanwhile(monkeypatch, happening):
    """Let something happen once, between a job's work and the storing of its outcome."""
    task = TASKS["evaluate"]

    def work(job, progress):
        store = task.work(job, progress)
        monkeypatch.setitem(TASKS, "evaluate", task)
        happening()
        return store

    monkeypatch.setitem(TASKS, "evaluate", replace(task, work=work))


def results_stored():
    return Event.objects.filter(action="calculated").count()


def test_a_job_delivered_twice_runs_once(job):
    runner.run(job)
    runner.run(job)
    assert (Job.objects.get().attempt, results_stored()) == (1, 1)


def test_asking_twice_queues_one_job(lab, job):
    assert drafting.calculate(Revision.objects.get(), by=lab.analyst) == job


def test_a_run_that_was_taken_for_dead_cannot_store_over_its_successor(job, sent, monkeypatch):
    def handed_on():
        Job.objects.update(heartbeat_at=LONG_AGO)
        queue.sweep()
        Job.objects.update(state="running", attempt=2)

    meanwhile(monkeypatch, handed_on)
    runner.run(job)
    assert (sent, Job.objects.get().state, results_stored()) == ([job.pk], "running", 0)


def test_a_job_that_keeps_killing_its_worker_fails_in_the_end(job, sent):
    for _ in range(queue.MAX_LOSSES):
        assert Job.objects.filter(state="queued").update(state="running", heartbeat_at=LONG_AGO)
        queue.sweep()
    assert "stopped 3 times" in Job.objects.get(state="failed").error


def test_a_waiting_job_is_sent_again_only_after_a_while(job, sent):
    queue.sweep()
    queue.sweep()
    Job.objects.update(send_at=LONG_AGO)
    queue.sweep()
    assert sent == [job.pk, job.pk]


def test_a_cancelled_job_stores_nothing(job, as_analyst, monkeypatch):
    meanwhile(monkeypatch, lambda: as_analyst.post(f"/jobs/{job.pk}/cancel/"))
    run_jobs()
    assert results_stored() == 0
    assert "was cancelled" in words(as_analyst.get(job.link))


def test_a_result_never_lands_on_a_draft_that_was_edited_meanwhile(lab, job, monkeypatch):
    draft = Revision.objects.get()
    meanwhile(
        monkeypatch, lambda: drafting.save_draft(draft, by=lab.analyst, document=simple(9), sheet=None, seen_edits=1)
    )
    run_jobs()
    assert Revision.objects.get().result is None


def test_a_failed_job_shows_its_reason_and_can_be_retried(job, as_analyst, monkeypatch):
    meanwhile(monkeypatch, lambda: 1 / 0)
    run_jobs()
    for address in (job.link, "/", "/jobs/"):
        assert "ZeroDivisionError" in words(as_analyst.get(address))
    as_analyst.post(f"/jobs/{job.pk}/retry/")
    run_jobs()
    assert "y = (6.00 ± 0.59) g" in words(as_analyst.get(job.link))


def test_a_job_stops_at_its_deadline(job, settings):
    settings.JOB_DEADLINE_SECONDS = -1
    run_jobs()
    assert "ran past the limit" in Job.objects.get(state="failed").error


def test_health_and_the_progress_bar_tell_when_there_is_no_worker(job, client, as_analyst):
    Pulse.objects.create(role="worker", host="gone", seen_at=LONG_AGO)
    response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"status": "down", "database": "ok", "worker": "down"})
    assert "No worker is running" in words(as_analyst.get(f"/jobs/{job.pk}/progress/"))
    Pulse.objects.update(seen_at=timezone.now())
    assert client.get("/healthz").status_code == 200
