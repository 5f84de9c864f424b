"""Write an audit pack: a ZIP file with a manifest of its members' hashes. docs/auditor.md describes it."""

import hashlib
import json
import re
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

PACK_FORMAT = 1
MANIFEST, EVENTS, RECORD, STUDY, RESULT = "manifest.json", "events.jsonl", "record.json", "study.json", "result.json"
MAX_MEMBERS = 100_000
MAX_MEMBER_BYTES = 256 * 2**20
MAX_PACK_BYTES = 4 * 2**30


def safe_name(text: str) -> str:
    """One part of a path, which any system can unpack."""
    name = re.sub(r"[^\w.()+ -]+", "_", text)[-60:].strip(" .") or "file"
    return f"_{name}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", name) else name


class PackWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._zip = ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1)
        self._hashes: dict[str, str] = {}

    def add(self, path: str, content: bytes) -> None:
        self._hashes[path] = hashlib.sha256(content).hexdigest()
        self._zip.writestr(path, content)

    def add_json(self, path: str, data: Any) -> None:
        self.add(path, _json(data))

    def close(self, **about: Any) -> None:
        self._zip.writestr(MANIFEST, _json({"format": PACK_FORMAT, **about, "files": self._hashes}))
        self._zip.close()


def _json(data: Any) -> bytes:
    return json.dumps(data, ensure_ascii=False, indent=1, allow_nan=False).encode()
