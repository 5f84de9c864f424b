"""Put a backup of this or any earlier release into an empty database, of either sort."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.accounts.models import User
from apps.backups import tables
from apps.common.database import unknown_migrations
from apps.common.errors import Refused
from apps.common.guards import remove_guards

BYTES_AT_ONCE = 2**21


def restore(path: Path) -> None:
    """Leaves the database at the backup's own migrations. Nothing is touched until the whole file has been checked."""
    try:
        with ZipFile(path) as archive:
            manifest = _checked_manifest(archive)
            migrations = [(label, name) for label, name in manifest["migrations"]]
            _clear()
            MigrationExecutor(connection).migrate(_latest(migrations))
            _load(archive, manifest["tables"], tables.models_at(migrations))
    except OSError as error:
        raise Refused(f"{path} cannot be read: {error.strerror}.") from None
    except BadZipFile:
        raise Refused(f"{path} is not a labunc backup, or was cut short.") from None


def _latest(migrations: list[tables.Migration]) -> list[Any]:
    """Of each app. To name an earlier one too would be to ask Django to go back to it."""
    return list(dict(sorted(migrations)).items())


def _checked_manifest(archive: ZipFile) -> dict[str, Any]:
    try:
        manifest: dict[str, Any] = json.loads(archive.read(tables.MANIFEST))
        migrations = [(label, name) for label, name in manifest["migrations"]]
        if manifest["format"] > tables.BACKUP_FORMAT or unknown_migrations(migrations):
            raise Refused(
                f"This backup is from labunc {manifest['labunc']}, which is later than this one. Upgrade first."
            )
        for name in {*manifest["tables"], *tables.models_at(migrations)}:
            with archive.open(f"{name}.jsonl") as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != manifest["tables"][name]["sha256"]:  # type: ignore[call-overload]
                    raise Refused(f"The backup is damaged: {name} does not have its hash. Use another.")
    except (LookupError, TypeError, ValueError, EOFError, zlib.error, BadZipFile):
        raise Refused("This is not a labunc backup, or it is damaged. Nothing was changed.") from None
    return manifest


def _clear() -> None:
    """A database that labunc has started in, but that has no account, holds only what is shipped."""
    present = set(connection.introspection.table_names())
    if User._meta.db_table in present and User.objects.exists():
        raise Refused(
            "This database already holds a laboratory, and is never written over. "
            "Point LABUNC_DATA_DIR at a new folder, or DATABASE_URL at a new database."
        )
    remove_guards(connection)
    cascade = "CASCADE" if connection.vendor == "postgresql" else ""
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        for table in present & {*connection.introspection.django_table_names(), "django_migrations"}:
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} {cascade}")


@transaction.atomic
def _load(archive: ZipFile, listed: dict[str, Any], by_table: dict[str, tables.Model]) -> None:
    """In any order, since foreign keys are checked when the transaction ends."""
    for name, model in by_table.items():
        for rows in _batches(archive, name, model, listed[name]["columns"]):
            model._base_manager.bulk_create(rows)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(by_table.values())):
            cursor.execute(statement)


def _batches(archive: ZipFile, name: str, model: tables.Model, columns: list[str]) -> Iterator[list[models.Model]]:
    with archive.open(f"{name}.jsonl") as member:
        while lines := member.readlines(BYTES_AT_ONCE):
            yield [tables.row_of(model, columns, line) for line in lines]
