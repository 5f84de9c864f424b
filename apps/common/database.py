"""The state of the database as a whole."""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def applied_migrations() -> list[tuple[str, str]]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def is_empty() -> bool:
    return not applied_migrations()


def pending_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def unknown_migrations(migrations: Iterable[tuple[str, str]]) -> bool:
    """They are those of a later release."""
    return not set(migrations) <= set(MigrationLoader(None).graph.nodes)
