"""The labunc command. Each subcommand imports what it needs when it runs, so that `evaluate` never loads Django."""

import io
import sys

import click

from labunc import __version__
from labunc.cli.administration import ADMINISTRATION
from labunc.cli.backups import backup, restore
from labunc.cli.evaluate import evaluate
from labunc.cli.proving import PROVING
from labunc.cli.serve import demo, serve


@click.group(commands=[evaluate, serve, demo, *PROVING, backup, restore, *ADMINISTRATION])
@click.version_option(__version__)
def main() -> None:
    """Measurement uncertainty, kept as approved, traceable records."""
    for stream in (sys.stdout, sys.stderr):
        # Redirected output on Windows has a code page without Greek letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
