"""A study whose table comes from a file."""

from collections.abc import Mapping
from typing import Any

from labunc.metrology.errors import StudyError, listing
from labunc.tables.layouts import TABLES
from labunc.tables.reader import Choices, read_table


def with_table(
    document: Mapping[str, Any], content: bytes, *, sheet: str = "", decimal_mark: str = ""
) -> tuple[dict[str, Any], list[str]]:
    """The completed study, and what was assumed or skipped in reading the file."""
    kind = document.get("kind")
    if not isinstance(kind, str) or kind not in TABLES:
        raise StudyError("kind", f"Only these kinds take a table: {listing(TABLES, most=20)}.")
    units = {key: unit for key, unit in document.items() if key.endswith("unit") and isinstance(unit, str)}
    choices = Choices(sheet=sheet, decimal_mark=decimal_mark, units=units)
    readings = [read_table(content, table, choices) for table in TABLES[kind]]
    # Another table of the kind is taken only on the word of the file's headings.
    reading = next((other for other in readings if not (other.match.faults or other.match.unnamed)), readings[0])
    keys = reading.study_keys()
    # The study's own names for its factors are better than a file's headings.
    return merged(
        document, {key: value for key, value in keys.items() if key != "factors" or key not in document}
    ), reading.notes


def merged(document: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    """A table may fill only a part of an object, as past results do of a prior."""
    inner = {
        key: {**document[key], **value}
        for key, value in keys.items()
        if isinstance(value, Mapping) and isinstance(document.get(key), Mapping)
    }
    return {**document, **keys, **inner}
