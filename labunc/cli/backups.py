"""labunc backup and labunc restore"""

from datetime import datetime
from pathlib import Path

import click

from labunc.cli.startup import migrate_database, reaching_the_database, require_a_laboratory, save_backup, start_django


@click.command()
@click.argument("file", type=click.Path(path_type=Path), default=".")
def backup(file: Path) -> None:
    """Write the whole laboratory to FILE, or to a dated file in that folder. It may be running."""
    require_a_laboratory()
    path = file / f"labunc-{datetime.now():%Y-%m-%d-%H%M%S}.zip" if file.is_dir() else file
    if path.exists():
        raise click.ClickException(f"{path} exists, and is not written over. Name another file.")
    save_backup(path)


@click.command()
@click.argument("file", type=click.Path(path_type=Path, readable=False))
def restore(file: Path) -> None:
    """Put a backup into a database that has no accounts. Stop labunc first."""
    start_django()
    from apps.audit import trail
    from apps.backups import restoring
    from apps.common.errors import Refused

    try:
        with reaching_the_database():
            restoring.restore(file)
    except Refused as refusal:
        raise click.ClickException(str(refusal)) from None
    migrate_database(with_backup=False)
    verdict = trail.verify()
    if verdict.fault:
        raise click.ClickException(f"It is restored, but the backup's audit trail is broken. {verdict.fault}")
    click.echo(f"Restored. The chain of {verdict.checked} audit events is whole, and ends in {verdict.last_hash}.")
