"""python -m benchmarks.scale

Each page on a laboratory, and on one ten times its size. With DATABASE_URL it makes two databases on that server.
"""

import statistics
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.installation import Installation

PAGES = """
    / /api/v1/studies /search/?q=lead /search/?q=nothing /in-force/ /in-force/?on=2020-01-01 /in-force/?q=nothing
    /methods/ /methods/?q=nothing /methods/?review_by=2020-01-01
    /studies/ /studies/?q=lead /studies/?q=matrix1007 /studies/?q=nothing /studies/?state=submitted /studies/?kind=risk
    /studies/?state=approved /studies/out-of-date/ /studies/out-of-date/?q=nothing
    /equipment/ /equipment/?q=nothing /equipment/?expires_by=2020-01-01
    /campaigns/ /campaigns/?q=nothing /campaigns/?since=2090-01-01 /rounds/ /rounds/?q=nothing /rounds/?since=2090-01-01
    /decisions/ /decisions/?verdict=fail /decisions/?site=ion+42 /decisions/?quantity=lead /decisions/?q=s2021-7
    /decisions/?q=nothing /decisions/?until=2000-01-01
    /audit/ /audit/?q=lead /audit/?q=nothing /audit/?until=2020-01-01 /audit/?since=2090-01-01 /audit/?subject=study:1
    /decisions/specifications/ /decisions/rules/ /jobs/ /jobs/?q=nothing /jobs/?state=failed
""".split()
ROUNDS = 9
TIMER = """
    import time
    from django.db import connection
    from django.test.utils import CaptureQueriesContext
    from apps.api.tokens import make_token
    auditor = User.objects.get(username="auditor")
    client = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {make_token('Timing', by=auditor)}"})
    client.force_login(auditor, "django.contrib.auth.backends.ModelBackend")
    for page in sys.stdin:
        with CaptureQueriesContext(connection) as queries:
            start = time.perf_counter()
            assert client.get(page.strip()).status_code == 200, page
            print(time.perf_counter() - start, len(queries), flush=True)
"""


def filled(site: Installation, times: int) -> Installation:
    code = (
        f"from labunc.cli.startup import *; open_database(); from benchmarks.large_laboratory import *; fill({times})"
    )
    subprocess.run([site.script("")[0], "-c", code], env=site.env, check=True)
    return site


def timed(timer: subprocess.Popen[str], page: str) -> tuple[float, int]:
    print(page, file=timer.stdin, flush=True)
    seconds, queries = timer.stdout.readline().split()
    return 1000 * float(seconds), int(queries)


def main() -> None:
    with ExitStack() as stack:
        folder, timers = Path(stack.enter_context(tempfile.TemporaryDirectory())), []
        for times in (1, 10):
            site = filled(stack.enter_context(Installation(folder / str(times))), times)
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            timers.append(stack.enter_context(subprocess.Popen(site.script(TIMER), env=site.env, **pipes)))
        print(f"{'page':<34} {'ms':>7} {'ms, ×10':>8} {'ratio':>6}  queries")
        for page in PAGES:
            runs = [[timed(timer, page) for timer in timers] for _ in range(ROUNDS + 1)][1:]
            small, large = (statistics.median(run[size][0] for run in runs) for size in (0, 1))
            print(f"{page:<34} {small:7.1f} {large:8.1f} {large / small:6.2f}  {runs[0][0][1]}, {runs[0][1][1]}")


if __name__ == "__main__":
    main()
