"""Bring Django and the database up, for the commands that need them."""

import os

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


def migrate_database() -> None:
    """Start Django, and bring the database up to this version."""
    from django.core.management import call_command
    from django.db import OperationalError

    start_django()
    try:
        call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        raise click.ClickException(f"The database cannot be opened: {error}") from None


def require_current_database() -> None:
    """For a command that only reads, and so must neither make a database nor upgrade one."""
    start_django()
    from django.conf import settings
    from django.db import OperationalError

    from apps.common.database import is_empty, pending_migrations

    try:
        if is_empty():
            raise click.ClickException(
                f"There is no laboratory in this database. The data folder is {settings.DATA_DIR}."
            )
        if pending_migrations():
            raise click.ClickException("The database is of an earlier version. Run labunc migrate first.")
    except OperationalError as error:
        raise click.ClickException(f"The database cannot be opened: {error}") from None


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
