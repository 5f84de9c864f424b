"""A real installation in processes of its own: on SQLite, or on PostgreSQL and Redis if the environment names them."""

import json
import os
import re
import secrets
import sqlite3
import subprocess
import sys
import textwrap
import time
import urllib.error
import urllib.request
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis

ROOT = Path(__file__).parent.parent
SERVER_URL, REDIS_URL = os.environ.get("DATABASE_URL"), os.environ.get("REDIS_URL")
LABUNC = [sys.executable, "-m", "labunc"]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found


def health(address):
    try:
        with urllib.request.urlopen(f"{address}/healthz", timeout=10) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        return json.load(error)
    except OSError:
        return {}


class Process(subprocess.Popen):
    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as file:
            super().__init__(command, stdout=file, stderr=subprocess.STDOUT, **options)

    def prints(self, pattern):
        def found():
            assert self.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return wait_for(found)


class Installation:
    def __init__(self, folder, on_server=bool(SERVER_URL)):
        folder.mkdir(exist_ok=True)
        self.folder, self.processes = folder, []
        self.name = f"labunc_test_{secrets.token_hex(4)}"
        inherited = {k: v for k, v in os.environ.items() if not re.match("LABUNC_|DJANGO_|DATABASE_URL|REDIS_URL", k)}
        self.env = inherited | {
            "LABUNC_DATA_DIR": str(folder),
            "LABUNC_QUEUE": self.name,
            "LABUNC_JOB_STALE_SECONDS": "4",
            "LABUNC_WORKER_NICE": "0",  # or other tests would starve it
            "LABUNC_THREADS": "1",  # so that a long job needs fewer trials, and leaves a processor to other tests
        }
        if on_server:
            self.on_the_server(f"CREATE DATABASE {self.name}")
            self.env["DATABASE_URL"] = urlsplit(SERVER_URL)._replace(path=f"/{self.name}").geturl()
            self.env["REDIS_URL"] = REDIS_URL or ""

    @staticmethod
    def on_the_server(statement):
        with psycopg.connect(SERVER_URL, autocommit=True) as connection:
            connection.execute(statement)

    def start(self, *command):
        log = self.folder / f"process-{len(self.processes)}.log"
        self.processes.append(Process(command, log, env=self.env, cwd=self.folder))
        return self.processes[-1]

    def serve(self, command="serve"):
        server = self.start(*LABUNC, command, "--port", "0")
        server.address = server.prints(r"running at (\S+)/ ")[1]
        return server

    def run(self, *arguments):
        return subprocess.run([*LABUNC, *arguments], env=self.env, cwd=self.folder, capture_output=True, text=True)

    def script(self, code):
        """A command that runs code inside the installation, with a manager and an analyst at hand."""
        preamble = f"import sys; sys.path.insert(0, {str(ROOT)!r}); from tests.system.inside import *\n"
        return [sys.executable, "-c", preamble + textwrap.dedent(code)]

    def python(self, code):
        done = subprocess.run(self.script(code), env=self.env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def query(self, statement):
        url = self.env.get("DATABASE_URL")
        with closing(psycopg.connect(url) if url else sqlite3.connect(self.folder / "labunc.sqlite3")) as connection:
            return connection.execute(statement).fetchall()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
            print(process.log.read_text())
        if "DATABASE_URL" in self.env:
            self.on_the_server(f"DROP DATABASE {self.name} WITH (FORCE)")
            if REDIS_URL:
                redis.from_url(REDIS_URL).delete(self.name, f"_kombu.binding.{self.name}")
