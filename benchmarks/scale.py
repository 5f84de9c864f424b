"""python -m benchmarks.scale

Each page on a laboratory, and on one ten times its size. With DATABASE_URL it makes two databases on that server.
"""

import statistics
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.installation import Installation

PAGES = (
    "/ /methods/ /studies/ /studies/?q=lead /studies/?q=matrix1007 /studies/?q=nothing /studies/?state=submitted "
    "/studies/out-of-date/ /equipment/ /campaigns/ /rounds/ /decisions/ /decisions/?verdict=fail "
    "/decisions/?site=ion+42 "
    "/decisions/?quantity=lead /decisions/?q=s2021-7 /decisions/?q=nothing /audit/ /audit/?q=nothing /jobs/ /in-force/ "
    "/audit/?q=lead /jobs/?q=nothing /methods/?q=nothing /equipment/?q=nothing /rounds/?q=nothing "
    "/campaigns/?q=nothing "
    "/search/?q=lead /search/?q=nothing /api/v1/studies"
).split()
ROUNDS = 7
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
        print(f"{'page':<30} {'ms':>7} {'ms, ×10':>8} {'ratio':>6}  queries")
        for page in PAGES:
            runs = [[timed(timer, page) for timer in timers] for _ in range(ROUNDS + 1)][1:]
            small, large = (statistics.median(run[size][0] for run in runs) for size in (0, 1))
            print(f"{page:<30} {small:7.1f} {large:8.1f} {large / small:6.2f}  {runs[0][0][1]}, {runs[0][1][1]}")


if __name__ == "__main__":
    main()
