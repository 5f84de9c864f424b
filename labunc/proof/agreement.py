"""Recompute a stored result from its document, and say how far the two agree."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from labunc.metrology import StudyError, evaluate
from labunc.metrology.progress import Progress, silent

# Another processor, or another build of NumPy, rounds differently in the last digits.
RELATIVE_TOLERANCE = 1e-9
# A figure that is zero but for rounding is held to this share of the largest figure beside it.
ROUNDING_NOISE = 1e-14
MAX_DIFFERENCES_KEPT = 50


@dataclass(frozen=True)
class Agreement:
    compared: int = 0
    identical: int = 0
    differing: int = 0
    differences: tuple[tuple[str, str, str], ...] = ()  # the place, the stored value and the new one
    fault: str = ""  # why there was nothing to compare

    @property
    def holds(self) -> bool:
        return not (self.differing or self.fault)

    def __str__(self) -> str:
        if self.fault:
            return self.fault
        if self.differing:
            place, stored, fresh = self.differences[0]
            return (
                f"{self.differing:,} of {self.compared:,} values differ. "
                f"The first is {place}: stored as {stored}, and now {fresh}."
            )
        if self.identical == self.compared:
            return f"All {self.compared:,} values are identical."
        return f"All {self.compared:,} values agree: {self.identical:,} are identical, and the rest within rounding."


def reproduce(document: Mapping[str, Any], stored: Mapping[str, Any], progress: Progress = silent) -> Agreement:
    try:
        fresh = evaluate(document, progress=progress).to_json()
    except StudyError as error:
        return Agreement(fault=f"This version refuses the study: {error}")
    return compare(stored, fresh)


def compare(stored: Mapping[str, Any], fresh: Mapping[str, Any]) -> Agreement:
    """Keys that a later version adds, and the wording of warnings, do not count."""
    pairs = list(_pairs("", stored, fresh, 0))
    apart = [(place, str(old), str(new)) for place, old, new, scale in pairs if not _agree(old, new, scale)]
    identical = sum(old == new for _, old, new, _ in pairs)
    fault = "" if pairs else "The stored result is empty."
    return Agreement(len(pairs), identical, len(apart), tuple(apart[:MAX_DIFFERENCES_KEPT]), fault)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _agree(old: Any, new: Any, scale: float) -> bool:
    if not (_is_number(old) and _is_number(new)):
        return bool(type(old) is type(new) and old == new)
    return bool(abs(old - new) <= max(RELATIVE_TOLERANCE * abs(new), ROUNDING_NOISE * scale))


def _pairs(place: str, old: Any, new: Any, scale: float) -> Iterator[tuple[str, Any, Any, float]]:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        inner = [(key, value, new.get(key, "missing")) for key, value in old.items() if key != "message"]
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield place, f"{len(old)} rows", f"{len(new)} rows", 0
        names = [row.get("name", at) if isinstance(row, Mapping) else at for at, row in enumerate(new)]
        inner = list(zip(names, old, new, strict=False))
    else:
        yield place, old, new, scale
        return
    # Counts and seeds are whole numbers, and say nothing of the size of the figures.
    largest = max((abs(value) for _, _, value in inner if isinstance(value, float)), default=0)
    for key, before, after in inner:
        yield from _pairs(f"{place}.{key}" if place else str(key), before, after, largest)
