"""Faults done to processes that the test starts.

Each must end with nothing lost, nothing doubled and the chain whole.
"""

import shutil
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from tests.conftest import needs
from tests.installation import LABUNC, SERVER_URL, health, wait_for
from tests.system.visitor import Visitor

on_a_server = pytest.mark.skipif(not SERVER_URL, reason="needs PostgreSQL and Redis")
PASSWORD = "a long test password"


def count(site, rows):
    return site.query(f"SELECT count(*) FROM {rows}")[0][0]


def ends_well(site, **events):
    wait_for(lambda: not count(site, "jobs_job WHERE state <> 'done'"))
    for action, expected in events.items():
        assert count(site, f"audit_event WHERE action = '{action.replace('_', ' ')}'") == expected, action
    run = site.run("audit", "verify")
    assert (run.returncode, "is whole" in run.stdout) == (0, True), run.stderr


def awaiting_approval(site):
    """The form that approves study 1, and a session for each of two managers."""
    seen, *sessions = site.python(
        f"print(submitted().content_hash, session_of(manager, {PASSWORD!r}), session_of(manager2, {PASSWORD!r}))"
    ).split()
    return {"approve-seen_hash": seen, "approve-password": PASSWORD}, sessions


def test_a_web_process_killed_in_an_approval_leaves_no_trace_of_it(site):
    form, (session, _) = awaiting_approval(site)
    # It stops at the approval's last step, when all else has been written.
    stalling = site.start(
        *site.script("""
            import time
            from labunc.cli import main
            review.queue_report = lambda *_, **__: (print("stalled", flush=True), time.sleep(600))
            main(["serve", "--port", "0"])
        """)
    )
    with ThreadPoolExecutor() as pool:
        visitor = Visitor(stalling.prints(r"running at (\S+)/ ")[1], session)
        attempt = pool.submit(visitor.open, "/studies/1/1/approve/", **form)
        stalling.prints("stalled")
        stalling.kill()
        assert isinstance(attempt.exception(), OSError)
    assert site.query("SELECT state FROM studies_revision") == [("submitted",)]
    assert (
        count(site, "studies_basis WHERE revision_id IS NOT NULL")
        == count(site, "studies_study WHERE in_force_id > 0")
        == 0
    )
    assert Visitor(site.serve().address, session).open("/studies/1/1/approve/", **form)[0] == 200
    ends_well(site, approved=1, report_issued=1)


def test_of_many_approvals_at_once_one_counts(site):
    form, sessions = awaiting_approval(site)
    # None goes on until all have read the revision as submitted.
    server = site.start(
        *site.script("""
            import threading
            from labunc.cli import main
            together = threading.Barrier(4)
            approve = review.approve
            review.approve = lambda *a, **k: (together.wait(60), approve(*a, **k))[1]
            main(["serve", "--port", "0"])
        """)
    )
    address = server.prints(r"running at (\S+)/ ")[1]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda s: Visitor(address, s).open("/studies/1/1/approve/", **form), sessions * 2))
    assert [status for status, _ in answers] == [200] * 4
    assert sum("is approved, so it cannot be approved" in text for _, text in answers) == 3
    ends_well(site, approved=1, report_issued=1)
    assert count(site, "reports_report") == 1


@on_a_server
def test_a_job_delivered_many_times_to_two_workers_runs_once(site):
    site.python("""
        from labunc.celery import app
        job = queue_calculation(10**6)
        for _ in range(10):
            app.send_task("labunc.run_job", [job.pk])
    """)
    for _ in range(2):
        site.start(*LABUNC, "worker")
    wait_for(lambda: not redis.from_url(site.env["REDIS_URL"]).llen(site.name))
    ends_well(site, calculated=1)
    assert site.query("SELECT attempt FROM jobs_job") == [(1,)]


@on_a_server
def test_jobs_outlive_a_redis_that_restarts_empty(site):
    program = needs(shutil.which("redis-server"), "redis-server")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    site.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"

    def start_redis():
        broker = site.start(program, "--port", str(port), "--bind", "127.0.0.1", "--save", "")
        broker.prints("Ready to accept")
        return broker

    broker = start_redis()
    site.python("[queue_calculation(10**4) for _ in range(3)]")
    assert redis.from_url(site.env["REDIS_URL"]).llen(site.name) == 3
    broker.kill()
    broker.wait()
    broker = start_redis()
    site.start(*LABUNC, "worker"), site.start(*LABUNC, "scheduler")
    ends_well(site, calculated=3)

    # Again under a running worker, with a job queued while it is down.
    broker.kill()
    broker.wait()
    site.python("queue_calculation(10**4)")
    start_redis()
    ends_well(site, calculated=4)


@on_a_server
def test_pages_and_a_running_job_outlive_dropped_database_connections(site):
    session = site.python("print(session_of(analyst)); queue_calculation(15 * 10**6)")
    visitor = Visitor(site.serve().address, session)
    wait_for(lambda: health(visitor.address).get("status") == "ok" and count(site, "jobs_job WHERE progress > 0"))
    others = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    assert len(site.query(f"SELECT pg_terminate_backend(pid) FROM {others}")) >= 3
    assert [visitor.open("/studies/")[0] for _ in range(10)] == [200] * 10
    ends_well(site, calculated=1)


def test_a_pdf_is_made_while_calculations_fill_the_worker(site):
    site.python("[queue_calculation(10**8) for _ in range(5)]")
    site.serve()
    wait_for(lambda: count(site, "jobs_job WHERE state = 'running'") == 2)
    site.python("revision = submitted(); review.approve(revision, by=manager, seen_hash=revision.content_hash)")
    wait_for(lambda: count(site, "reports_report"))
    assert count(site, "jobs_job WHERE task = 'evaluate' AND state = 'queued'") > 0
