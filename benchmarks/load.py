"""python -m benchmarks.load

Twenty users while the worker is busy. With DATABASE_URL and REDIS_URL, also the jobs of two workers against one.
"""

import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.scale import filled
from tests.installation import LABUNC, REDIS_URL, Installation, health, wait_for
from tests.system.visitor import Visitor

PAGES = "/ /methods/ /methods/1/ /studies/ /studies/1/1/ /studies/4/1/ /equipment/ /decisions/ /search/?q=lead".split()
USERS, PAGES_EACH, JOBS = 20, 20, 100


def browse(visitor: Visitor, mean_pause: float, seed: int) -> list[tuple[float, int]]:
    dice, seen = random.Random(seed), []
    for _ in range(PAGES_EACH):
        time.sleep(dice.uniform(0, 2 * mean_pause))
        start = time.perf_counter()
        status, _ = visitor.open(dice.choice(PAGES))
        seen.append((1000 * (time.perf_counter() - start), status))
    return seen


def jobs(site: Installation, *states: str) -> int:
    return site.query(f"SELECT count(*) FROM jobs_job WHERE state IN ({', '.join(map(repr, states))})")[0][0]


def as_compose_runs_it(site: Installation) -> str:
    gunicorn = [sys.executable, "-m", "gunicorn", "labunc.wsgi", "--workers", "3", "--threads", "4"]
    address = site.start(*gunicorn, "--bind", "127.0.0.1:0").prints(r"Listening at: (\S+)")[1]
    site.start(*LABUNC, "worker"), site.start(*LABUNC, "scheduler")
    wait_for(lambda: health(address).get("status") == "ok")
    return address


def users(folder: Path) -> None:
    with Installation(folder / "users") as site:
        del site.env["LABUNC_THREADS"], site.env["LABUNC_WORKER_NICE"]  # as installed, and not as in tests
        session = filled(site, 1).python("print(session_of(manager))")
        visitor = Visitor(as_compose_runs_it(site) if REDIS_URL else site.serve().address, session)
        with ThreadPoolExecutor(USERS) as pool:  # so that every process has loaded every template
            assert all("manager" in text for _, text in pool.map(visitor.open, 10 * PAGES))
        for state, pause in (("idle", 2), ("busy", 2), ("busy", 0)):
            if state == "busy" and not jobs(site, "running"):
                site.python("[queue_calculation(10**8) for _ in range(30)]")
                wait_for(lambda: jobs(site, "running") == 2)
            with ThreadPoolExecutor(USERS) as pool:
                seen = [page for pages in pool.map(partial(browse, visitor, pause), range(USERS)) for page in pages]
            times, errors = [ms for ms, _ in seen], sum(status != 200 for _, status in seen)
            print(
                f"Worker {state}, pauses of {pause} s: {len(seen)} pages, {errors} errors, "
                f"median {statistics.median(times):.0f} ms, "
                f"95th percentile {statistics.quantiles(times, n=20)[-1]:.0f} ms"
            )
        assert jobs(site, "running") == 2, "The worker ran out of work."


def jobs_a_second(folder: Path, workers: int) -> float:
    """From the end of the tenth job, by when the workers have all started."""
    with Installation(folder / f"workers-{workers}") as site:
        site.python(f"[queue_calculation(10**5) for _ in range({JOBS})]")
        for _ in range(workers):
            site.start(*LABUNC, "worker")
        site.start(*LABUNC, "scheduler")
        while jobs(site, "done") < JOBS:
            time.sleep(1)
        ends = sorted(end for (end,) in site.query("SELECT finished_at FROM jobs_job"))[10:]
        return (len(ends) - 1) / (ends[-1] - ends[0]).total_seconds()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        users(Path(name))
        if REDIS_URL:
            one, two = (jobs_a_second(Path(name), workers) for workers in (1, 2))
            print(f"Jobs a second: {one:.1f} with one worker and {two:.1f} with two, which is {two / one:.2f} ×")
