"""SHA-256. That of JSON data is of its canonical form (RFC 8785), which a JSONB column cannot disturb."""

import hashlib
from typing import Any

import rfc8785


def canonical_hash(data: Any) -> str:
    return hashlib.sha256(rfc8785.dumps(_as_doubles(data))).hexdigest()


def _as_doubles(data: Any) -> Any:
    """PostgreSQL hands 1e22 back as a whole number of 23 digits."""
    if isinstance(data, dict):
        return {key: _as_doubles(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_as_doubles(value) for value in data]
    return float(data) if isinstance(data, int) and abs(data) >= 2**53 else data


def content_hash(document: Any, result: Any) -> str:
    """What an approver signs."""
    return canonical_hash({"document": document, "result": result})


def secret_hash(secret: str) -> str:
    """A plain hash is enough for a secret that is long and random."""
    return hashlib.sha256(secret.encode()).hexdigest()
