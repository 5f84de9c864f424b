"""Worked cases with their expected results: the gallery's examples, and the evidence of self-validation."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Example:
    name: str
    text: str

    @property
    def case(self) -> dict[str, Any]:
        """A new copy each time, which the caller may change."""
        case: dict[str, Any] = json.loads(self.text)
        return case

    @property
    def study(self) -> dict[str, Any]:
        study: dict[str, Any] = self.case["study"]
        return study

    @property
    def source(self) -> str:
        return str(self.case["source"])

    @property
    def is_published(self) -> bool:
        return not self.source.startswith("Constructed")

    @property
    def is_refusal(self) -> bool:
        return "refused" in self.case


@cache
def examples() -> dict[str, Example]:
    """By name."""
    paths = sorted(
        (path for path in files(__name__).iterdir() if path.name.endswith(".json")), key=lambda path: path.name
    )
    found = (Example(path.name.removesuffix(".json"), path.read_text(encoding="utf-8")) for path in paths)
    return {example.name: example for example in found}
