"""Read and write the study file."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from labunc.metrology.errors import StudyError

MAX_FILE_BYTES = 20 * 2**20


def read_study(content: bytes) -> dict[str, Any]:
    """The document in a study file, or the study inside a reference case."""
    if len(content) > MAX_FILE_BYTES:
        raise StudyError("", f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB.")
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise StudyError("", f"Line {line} is not UTF-8 text. If this is a study file, save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise StudyError("", f"This is not a study file: its JSON breaks at {place} ({error.msg}).") from None
    except RecursionError:
        raise StudyError("", "The file is nested too deeply to be a study.") from None
    except StudyError:
        raise
    except ValueError:
        raise StudyError("", "The file holds a number with thousands of digits.") from None
    if isinstance(document, dict) and "kind" not in document and isinstance(document.get("study"), dict):
        document = document["study"]
    if not isinstance(document, dict):
        raise StudyError("", 'This is not a study file: it has no keys such as "format", "kind" and "title".')
    return document


def write_study(document: Mapping[str, Any]) -> bytes:
    return (json.dumps(document, ensure_ascii=False, indent=2, allow_nan=False) + "\n").encode()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys = dict(pairs)
    if len(keys) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise StudyError("", f"The key {repeated[:40]!r} is given twice in one object. Keep one of them.")
    return keys
