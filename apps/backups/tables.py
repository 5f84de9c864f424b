"""The tables that a backup holds, as they stood at some migrations, and their rows as lines of JSON."""

import base64
import json
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.apps import apps
from django.db import models
from django.db.migrations.loader import MigrationLoader

BACKUP_FORMAT = 1
MANIFEST = "manifest.json"
PASSING = ("jobs_pulse",)  # true only of the computer and the moment
Migration = tuple[str, str]
Model = type[models.Model]


def ours(migrations: Iterable[Migration]) -> list[Migration]:
    """Django's and the libraries' tables hold only sessions and sign-in locks, which a backup leaves out."""
    theirs = {config.label for config in apps.get_app_configs() if not config.name.startswith("apps.")}
    return [(label, name) for label, name in migrations if label not in theirs]


def models_at(migrations: Sequence[Migration]) -> dict[str, Model]:
    """By table. They come from the migrations and not from today's code, which is how any release's rows are read."""
    state = MigrationLoader(None).project_state(list(migrations))
    labels = {label for label, _name in migrations}
    found = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.db_table: model
        for model in found
        if model._meta.app_label in labels and model._meta.db_table not in PASSING
    }


def columns_of(model: Model) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def line_of(row: Sequence[Any]) -> bytes:
    return json.dumps(row, default=_as_text, allow_nan=False).encode() + b"\n"


def _as_text(value: date | bytes | memoryview) -> str:
    return value.isoformat() if isinstance(value, date) else base64.b64encode(value).decode()


def row_of(model: Model, columns: Sequence[str], line: bytes) -> models.Model:
    fields = {field.attname: field for field in model._meta.concrete_fields}
    values = zip(columns, json.loads(line), strict=True)
    return model(**{name: None if value is None else fields[name].to_python(value) for name, value in values})
