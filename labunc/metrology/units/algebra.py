"""A unit as a product of powers of symbols."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from labunc.metrology.rounding import SUPERSCRIPTS
from labunc.metrology.units.symbols import Dimension, Meaning, meaning_of

CELSIUS = "°C"


def _meaning(symbol: str) -> Meaning:
    # A symbol may be a number, as the 100 in mg/100 g.
    return Meaning(float(symbol), frozenset()) if symbol[0].isdigit() else meaning_of(symbol)


def _combined(powers: Iterable[tuple[str, Fraction]]) -> tuple[tuple[str, Fraction], ...]:
    totals: defaultdict[str, Fraction] = defaultdict(Fraction)
    for symbol, power in powers:
        totals[symbol] += power
    return tuple((symbol, power) for symbol, power in totals.items() if power)


@dataclass(frozen=True)
class Unit:
    powers: tuple[tuple[str, Fraction], ...] = ()

    @classmethod
    def of(cls, symbol: str) -> "Unit":
        _meaning(symbol)
        return cls(((symbol, Fraction(1)),))

    def __mul__(self, other: "Unit") -> "Unit":
        return Unit(_combined(self.powers + other.powers)) if other.powers else self

    def __pow__(self, exponent: Fraction | int) -> "Unit":
        if exponent == 1:
            return self
        return Unit(_combined((symbol, power * exponent) for symbol, power in self.powers))

    @cached_property
    def dimension(self) -> Dimension:
        bases = ((base, n * power) for symbol, power in self.powers for base, n in _meaning(symbol).dimension)
        return frozenset(_combined(bases))

    @property
    def has_celsius(self) -> bool:
        return any(symbol == CELSIUS for symbol, _ in self.powers)

    @property
    def has_kelvin(self) -> bool:
        return any(_meaning(symbol).is_kelvin for symbol, _ in self.powers)

    def factor_to(self, other: "Unit") -> float:
        """What a number in this unit is multiplied by to be in the other, which has the same dimension."""
        if self == other:
            return 1.0
        try:
            factor = math.prod(_meaning(symbol).factor ** float(power) for symbol, power in (self * other**-1).powers)
        except OverflowError:
            return math.inf
        # 0.001/1e-06 is 1000.0000000000001 in binary.
        tidy = float(f"{factor:.12g}")
        return tidy if math.isclose(tidy, factor, rel_tol=2e-15) else factor

    def simplified(self) -> "Unit":
        """The same dimension with one symbol for each kind of quantity: cal·%·mg/g becomes cal."""
        if not self.dimension:
            return self if len(self.powers) <= 2 and all(abs(power) == 1 for _, power in self.powers) else PLAIN
        first: dict[Dimension, str] = {}
        kinds = ((_meaning(symbol).dimension, symbol, power) for symbol, power in self.powers)
        return Unit(_combined((first.setdefault(kind, symbol), power) for kind, symbol, power in kinds if kind))

    def __str__(self) -> str:
        above = [_raised(symbol, power) for symbol, power in self.powers if power > 0]
        below = [_raised(symbol, -power) for symbol, power in self.powers if power < 0]
        if not below:
            return "·".join(above)
        return f"{'·'.join(above) or 1}/{below[0] if len(below) == 1 else '(' + '·'.join(below) + ')'}"


def _raised(symbol: str, power: Fraction) -> str:
    if power == 1:
        return symbol
    return symbol + (str(power).translate(SUPERSCRIPTS) if power.denominator == 1 else f"^({power})")


PLAIN = Unit()
