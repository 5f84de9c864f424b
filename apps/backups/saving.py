"""Write the whole laboratory to one file, as it stood at one moment, while others go on working."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.utils import timezone

from apps.backups import tables
from apps.common.database import applied_migrations
from labunc import __version__


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    # Django's own transaction would take SQLite's write lock, and so stop everyone's work.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def back_up(path: Path) -> int:
    """Gives the number of rows. The file appears only once it is whole, and only its owner can read it."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED) as archive, _snapshot():
                migrations = tables.ours(applied_migrations())
                written = {name: _write(archive, name, model) for name, model in tables.models_at(migrations).items()}
                about = {"format": tables.BACKUP_FORMAT, "labunc": __version__, "made_at": timezone.now().isoformat()}
                archive.writestr(
                    tables.MANIFEST, json.dumps({**about, "migrations": migrations, "tables": written}, indent=1)
                )
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return sum(table["rows"] for table in written.values())


def _write(archive: ZipFile, name: str, model: tables.Model) -> dict[str, Any]:
    columns, digest, rows = tables.columns_of(model), hashlib.sha256(), 0
    with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(chunk_size=20):
            member.write(line := tables.line_of(row))
            digest.update(line)
            rows += 1
    return {"columns": columns, "rows": rows, "sha256": digest.hexdigest()}
