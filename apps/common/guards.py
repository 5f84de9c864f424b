"""Database triggers that refuse changes to finished records, whoever asks.

They are laid anew after every migration and are not part of one, because SQLite drops a table's triggers whenever
Django rebuilds it to alter a column.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.apps import apps
from django.db import connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

PREFIX = "labunc_guard"


@dataclass(frozen=True)
class Guard:
    """Refuse an operation on rows where `when` holds and, if any are named, one of `columns` changes."""

    operation: Literal["UPDATE", "DELETE"]
    message: str
    when: str = "1 = 1"
    columns: Sequence[str] = ()


NEVER_DELETED = Guard("DELETE", "records are retired, never deleted")
PERMANENT = (Guard("UPDATE", "this record cannot be changed"), NEVER_DELETED)


def _guards() -> Iterator[tuple[str, type[models.Model], Guard]]:
    for model in apps.get_models():
        for number, guard in enumerate(getattr(model, "guards", ())):
            yield f"{PREFIX}_{model._meta.db_table}_{number}", model, guard


def remove_guards(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"DROP FUNCTION IF EXISTS {PREFIX} CASCADE")
            return
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s", [f"{PREFIX}%"])
        for (name,) in cursor.fetchall():
            cursor.execute(f"DROP TRIGGER {name}")


def install_guards(connection: BaseDatabaseWrapper) -> None:
    on_postgresql = connection.vendor == "postgresql"
    tables = connection.introspection.table_names()
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        remove_guards(connection)
        if on_postgresql:
            cursor.execute(
                f"CREATE FUNCTION {PREFIX}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
                "RAISE EXCEPTION USING MESSAGE = TG_ARGV[0], ERRCODE = 'integrity_constraint_violation'; END $$"
            )
        for name, model, guard in _guards():
            if model._meta.db_table in tables:
                for statement in _statements(name, model._meta.db_table, guard, on_postgresql):
                    cursor.execute(statement)


def _statements(name: str, table: str, guard: Guard, on_postgresql: bool) -> Iterator[str]:
    differs = "IS DISTINCT FROM" if on_postgresql else "IS NOT"
    changed = " OR ".join(f'NEW."{column}" {differs} OLD."{column}"' for column in guard.columns) or "1 = 1"
    head = (
        f"CREATE TRIGGER {name} BEFORE {guard.operation} ON {table} FOR EACH ROW WHEN (({guard.when}) AND ({changed}))"
    )
    if not on_postgresql:
        yield f"{head} BEGIN SELECT RAISE(ABORT, '{guard.message}'); END"
        return
    refuse = f"EXECUTE FUNCTION {PREFIX}('{guard.message}')"
    yield f"{head} {refuse}"
    if guard.operation == "DELETE":
        yield f"CREATE TRIGGER {name}_all BEFORE TRUNCATE ON {table} {refuse}"


def before_migrating(using: str, plan: Sequence[object] = (), **_: Any) -> None:
    if plan:
        remove_guards(connections[using])


def after_migrating(using: str, **_: Any) -> None:
    install_guards(connections[using])
