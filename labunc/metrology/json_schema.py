"""The study format as JSON Schema. It describes the keys; only evaluating shows whether the figures make sense."""

from functools import cache
from typing import Any, Literal

from pydantic.json_schema import JsonSchemaMode, models_json_schema

from labunc.metrology.kinds import KINDS

Subject = Literal["study", "result"]


@cache
def json_schema(subject: Subject) -> dict[str, Any]:
    mode: JsonSchemaMode = "validation" if subject == "study" else "serialization"
    models = {name: getattr(kind, subject) for name, kind in KINDS.items()}
    references, schema = models_json_schema([(model, mode) for model in models.values()])
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"A labunc {subject}, format 1",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(models)}},
        "allOf": [
            {"if": {"properties": {"kind": {"const": name}}}, "then": references[model, mode]}
            for name, model in models.items()
        ],
        **schema,
    }
