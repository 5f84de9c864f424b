"""Check a document against its schema, and say what is wrong in the laboratory's words."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from labunc.metrology.errors import Problem, StudyError

Schema = TypeVar("Schema", bound=BaseModel)

CAUSES = {
    "missing": "this is required",
    "extra_forbidden": "this key is not part of the study format. Check its spelling",
    "float_type": "{input} is not a number",
    "finite_number": "{input} is not a finite number",
    "int_type": "{input} is not a whole number",
    "bool_type": "{input} is neither true nor false",
    "string_type": "{input} is not text",
    "string_unicode": "the text holds a broken character",
    "list_type": "a list is needed here",
    "tuple_type": "a list is needed here",
    "model_type": "an object with keys is needed here",
    "greater_than": "it must be above {gt:g}, and is {input}",
    "greater_than_equal": "it must be at least {ge:g}, and is {input}",
    "less_than": "it must be below {lt}, and is {input}",
    "less_than_equal": "it must be at most {le:g}, and is {input}",
    "too_short": "at least {min_length} needed, and {actual_length} given",
    "too_long": "the limit is {max_length:,}, and there are more",
    "string_too_long": "the limit is {max_length:,} characters",
    "literal_error": "{input} is not one of {expected}",
    "value_error": "{error}",
}
SINGULAR = {"model": "equation", "properties": "property"}


def validated(schema: type[Schema], document: Mapping[str, object]) -> Schema:
    try:
        return schema.model_validate(dict(document))
    except ValidationError as error:
        raise StudyError.of([_problem(details, document) for details in error.errors()]) from None


def _problem(details: ErrorDetails, document: object) -> Problem:
    field, place = _locate(details["loc"], document)
    given = details["input"]
    shown = f'"{given[:40]}"' if isinstance(given, str) else f"{given:g}" if isinstance(given, float) else _short(given)
    template = CAUSES.get(details["type"])
    cause = template.format(input=shown, **details.get("ctx", {})) if template else details["msg"]
    message = f"{place or 'The study'}: {cause}."
    return Problem(_encodable(field), _encodable(message))


def _short(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value) if isinstance(value, int) and abs(value) < 10**30 else "what is given"


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _locate(location: Sequence[int | str], document: object) -> tuple[str, str]:
    """The path to a place, which steps into lists by name where it can, and the same place in words."""
    path: list[str] = []
    words: list[str] = []
    node = document
    for step in (step for step in location if not str(step).startswith("|")):  # those only name a union's branch
        if isinstance(step, str):
            node = node.get(step) if isinstance(node, Mapping) else None
            path.append(step)
            words.append(step)
            continue
        node = node[step] if isinstance(node, list | tuple) and step < len(node) else None
        name = node.get("name") if isinstance(node, Mapping) else None
        named = isinstance(name, str) and name.strip()
        path.append(str(name)[:200] if named else str(step))
        words[-1] = f"{SINGULAR.get(words[-1], words[-1].removesuffix('s'))} {path[-1] if named else step + 1}"
    place = ", ".join(words)
    return ".".join(path), place[:1].upper() + place[1:] if len(words) > 1 or " " in place else place


def check_unique(key: str, names: Sequence[str]) -> None:
    if len(set(names)) < len(names):
        repeated = Counter(names).most_common(1)[0][0]
        raise StudyError(f"{key}.{repeated}.name", f"There are two {key} named {repeated}. Rename one, or remove it.")
