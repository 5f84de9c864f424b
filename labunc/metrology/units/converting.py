"""Carry numbers and sizes from one stated unit to another."""

import re

from labunc.metrology.sizes import percentage_in
from labunc.metrology.units.reading import read_unit
from labunc.metrology.units.symbols import UnitError


def conversion(source: str | None, target: str | None, *, of_level: bool = False) -> float:
    """The factor between them. A level, unlike a difference, cannot go between °C and K by a factor."""
    source, target = (source or "").strip(), (target or "").strip()
    if source == target:
        return 1.0
    try:
        first, second = read_unit(source), read_unit(target)
    except UnitError:
        fits = False
    else:
        # A missing unit is more likely forgotten than a plain fraction.
        fits = first.dimension == second.dimension and (bool(source and target) or first.factor_to(second) == 1)
        fits = fits and not (of_level and first.has_celsius != second.has_celsius)
    if not fits:
        raise UnitError(
            f"{source or 'a number without a unit'} cannot be converted to {target or 'a number without a unit'}."
        )
    return first.factor_to(second)


def scaled(number: float, factor: float) -> float:
    """0.07 × 100 is 7, and not 7.000000000000001."""
    return number if factor == 1 else float(f"{number * factor:.15g}")


def converted_size(size: float | str, factor: float) -> float | str:
    if not isinstance(size, str):
        return scaled(size, factor)
    if factor == 1 or percentage_in(size) is not None:
        return size
    in_old_unit = re.sub(r"\bx\b", f"(x/{factor!r})", size)
    return f"{factor!r}*({in_old_unit})"
