"""Bring Django and the database up, for the commands that need them."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from logging.handlers import RotatingFileHandler
from pathlib import Path

import click


def start_django() -> None:
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "labunc.settings"
    try:
        django.setup()
    except OSError as error:
        raise click.ClickException(
            f"The data folder cannot be used: {error}. Set LABUNC_DATA_DIR to another."
        ) from None


@contextmanager
def reaching_the_database() -> Iterator[None]:
    from django.db import OperationalError

    try:
        yield
    except OperationalError as error:
        raise click.ClickException(f"The database cannot be used: {error}") from None


def _refuse_a_later_release() -> None:
    from apps.backups.tables import ours
    from apps.common.database import applied_migrations, unknown_migrations

    if unknown_migrations(ours(applied_migrations())):
        raise click.ClickException("This database was upgraded by a later labunc. Install that version to open it.")


def require_a_laboratory() -> None:
    """For a command that only reads, and so must neither make a database nor upgrade one."""
    start_django()
    from django.conf import settings

    from apps.common.database import is_empty

    with reaching_the_database():
        if is_empty():
            raise click.ClickException(f"This database holds no laboratory. The data folder is {settings.DATA_DIR}.")
        _refuse_a_later_release()


def require_current_database() -> None:
    require_a_laboratory()
    from apps.common.database import pending_migrations

    if pending_migrations():
        raise click.ClickException("The database is of an earlier version. Run labunc migrate first.")


def save_backup(path: Path) -> None:
    from apps.backups.saving import back_up

    try:
        with reaching_the_database():
            click.echo(f"Backed up {back_up(path):,} rows to {path}")
    except OSError as error:
        raise click.ClickException(f"The backup {path} cannot be written: {error.strerror}.") from None


def migrate_database(*, with_backup: bool = True) -> None:
    """Start Django, and bring the database up to this version."""
    start_django()
    from django.conf import settings
    from django.core.management import call_command

    from apps.common.database import is_empty, pending_migrations

    with reaching_the_database():
        _refuse_a_later_release()
        if with_backup and not is_empty() and pending_migrations():
            (folder := settings.DATA_DIR / "backups").mkdir(exist_ok=True)
            save_backup(folder / f"before-upgrade-{datetime.now():%Y-%m-%d-%H%M%S}.zip")
        call_command("migrate", interactive=False, verbosity=0)


def log_to_file(name: str) -> None:
    """On a PC nobody keeps the window's output. Each process has its own file, as Windows needs for rotating it."""
    from django.conf import settings

    (folder := settings.DATA_DIR / "logs").mkdir(exist_ok=True)
    handler = RotatingFileHandler(folder / f"{name}.log", maxBytes=5 * 2**20, backupCount=3, encoding="utf-8")
    handler.setFormatter(logging.getLogger().handlers[0].formatter)
    logging.getLogger().addHandler(handler)


def open_database() -> None:
    """The same, with the specifications and rules that a new installation starts with."""
    migrate_database()
    from apps.conformity.shipped import add_shipped

    add_shipped()


def print_setup_link(local_address: str) -> None:
    from django.conf import settings

    from apps.accounts.services import new_setup_path

    address = settings.ADDRESS or local_address
    if path := new_setup_path():
        click.echo(f"There is no account yet. Make the first one with this link, which works once:\n  {address}{path}")
