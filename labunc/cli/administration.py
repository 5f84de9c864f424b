"""The commands that run a server's parts, and that an administrator uses."""

import os
import sys

import click

from labunc.cli.startup import log_to_file, open_database, print_setup_link, start_django


@click.command()
def migrate() -> None:
    """Bring the database up to date. With no account yet, print the link that makes one."""
    open_database()
    print_setup_link("http://localhost:8000")


@click.command()
@click.option("--embedded", is_flag=True, hidden=True)
@click.option("--nice", envvar="LABUNC_WORKER_NICE", type=click.IntRange(0, 19), default=10, hidden=True)
def worker(embedded: bool, nice: int) -> None:
    """Run calculations and make PDFs."""
    if sys.platform != "win32":
        os.nice(nice)  # before NumPy is loaded, since threads that it starts keep the priority that they began with
    start_django()
    from apps.jobs.processes import run_worker

    if embedded:
        log_to_file("worker")
    run_worker(embedded=embedded)


@click.command()
def scheduler() -> None:
    """Queue again the jobs that a worker or the broker lost."""
    start_django()
    from apps.jobs.processes import run_scheduler

    run_scheduler()


@click.command()
@click.argument("role", type=click.Choice(["worker", "scheduler"]))
def health(role: str) -> None:
    """Exit with status 0 if this computer's worker or scheduler is alive."""
    start_django()
    from apps.jobs.processes import is_alive_here

    if not is_alive_here(role):
        raise click.ClickException(f"No {role} on this computer has reported lately.")


@click.command("reset-password")
@click.argument("username")
def reset_password(username: str) -> None:
    """Give an account a temporary password, and lift its sign-in lock."""
    open_database()
    from apps.accounts.models import User
    from apps.accounts.services import give_temporary_password

    account = User.objects.filter(username=username).first()
    if account is None:
        raise click.ClickException(f"There is no account named {username}.")
    click.echo(f"Temporary password for {username}: {give_temporary_password(account, by=None)}")


ADMINISTRATION = [migrate, worker, scheduler, health, reset_password]
