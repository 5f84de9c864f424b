"""labunc serve and labunc demo: the web server and a worker, on one PC."""

import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType

import click

from labunc.cli.startup import log_to_file, open_database, print_setup_link
from labunc.data_folder import data_folder

# The worker has a group of its own, so that Ctrl-C reaches only this process, and gives way to it.
POSIX_GROUP = 0 if os.name == "posix" else None
WINDOWS_FLAGS = sum(
    getattr(subprocess, flag, 0) for flag in ("CREATE_NEW_PROCESS_GROUP", "BELOW_NORMAL_PRIORITY_CLASS")
)

port_option = click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))


@click.command()
@port_option
@click.option("--host", default="127.0.0.1", show_default=True, help="For other computers, also set LABUNC_ADDRESS.")
def serve(port: int, host: str) -> None:
    """Serve the laboratory, with a worker for its calculations."""
    _run(host, port, print_setup_link)


@click.command()
@port_option
def demo(port: int) -> None:
    """Serve a demonstration, in a data folder of its own."""
    for name in ("DATABASE_URL", "REDIS_URL", "LABUNC_ADDRESS", "LABUNC_SMTP_URL"):
        if os.environ.pop(name, None):
            click.echo(f"The demo ignores {name}, so that it cannot touch real records.", err=True)
    os.environ |= {"LABUNC_DATA_DIR": str(data_folder() / "demo"), "LABUNC_DEMO": "1"}

    def welcome(address: str) -> None:
        from apps.demo.laboratory import prepare_demo

        passwords = prepare_demo()
        click.echo("Sign in with one of these. The passwords are new at each start.")
        for username, password in passwords.items():
            click.echo(f"  {username:<8} {password}")

    _run("127.0.0.1", port, welcome)


def _run(host: str, port: int, welcome: Callable[[str], None]) -> None:
    from waitress.server import create_server

    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise click.ClickException(
            f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Choose another with --port."
        ) from None
    open_database()
    log_to_file("web")
    from django.conf import settings

    from labunc.wsgi import application

    shown_host = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{shown_host}:{listener.getsockname()[1]}"
    server = create_server(
        application,
        sockets=[listener],
        threads=8,
        max_request_body_size=4 * settings.MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=not settings.SECURE_PROXY_SSL_HEADER,
    )
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), WatchedWorker():
        welcome(address)
        click.echo(f"Data folder: {settings.DATA_DIR}\nlabunc is running at {address}/ (Ctrl-C stops it)")
        server.run()
    click.echo("Stopped.")


class WatchedWorker:
    """A worker process that is started again if it dies.

    It stops when its standard input closes, which works on every system, and also if this process is killed.
    """

    def __enter__(self) -> None:
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._stopping.set()
        self._watcher.join()

    def _watch(self) -> None:
        command = [sys.executable, "-P", "-m", "labunc", "worker", "--embedded"]
        while not self._stopping.is_set():
            worker = subprocess.Popen(
                command, stdin=subprocess.PIPE, process_group=POSIX_GROUP, creationflags=WINDOWS_FLAGS
            )
            while worker.poll() is None and not self._stopping.wait(0.2):
                pass
            try:
                worker.communicate(timeout=15)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()
            if not self._stopping.wait(1):
                click.echo(f"The worker ended with status {worker.returncode}. Starting it again.", err=True)
