"""Exact derivatives, by arithmetic on truncated Taylor series.

A series is c₀ + c₁t + c₂t² + c₃t³, cut at any order up to the third: how a quantity changes when the inputs move by t
along a direction. Each coefficient after the first is an array with one entry for each direction.
"""

from typing import Any

import numpy as np

from labunc.metrology.expressions.functions import ELEMENTARY, Function, power_function


class Series:
    __slots__ = ("terms",)
    __array_ufunc__ = None  # so that array * series comes to __rmul__

    def __init__(self, terms: list[Any]) -> None:
        self.terms = terms

    def __add__(self, other: Any) -> "Series":
        if isinstance(other, Series):
            return Series([a + b for a, b in zip(self.terms, other.terms, strict=True)])
        return Series([self.terms[0] + other, *self.terms[1:]])

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Series":
        return self.__add__(other * -1.0)

    def __rsub__(self, other: Any) -> "Series":
        return (self * -1.0).__add__(other)

    def __mul__(self, other: Any) -> "Series":
        a = self.terms
        if not isinstance(other, Series):
            return Series([term * other for term in a])
        b = other.terms
        return Series([sum((a[i] * b[n - i] for i in range(1, n + 1)), a[0] * b[n]) for n in range(len(a))])

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Series":
        if not isinstance(other, Series):
            return Series([term / other for term in self.terms])
        quotient: list[Any] = []
        for n, term in enumerate(self.terms):
            quotient.append((term - sum(quotient[i] * other.terms[n - i] for i in range(n))) / other.terms[0])
        return Series(quotient)

    def __rtruediv__(self, other: Any) -> "Series":
        return self.like(other) / self

    def like(self, value: Any) -> "Series":
        """A value as a series of this one's order."""
        return value if isinstance(value, Series) else Series([value] + [0.0] * (len(self.terms) - 1))

    def apply(self, function: Function) -> "Series":
        """The chain rule."""
        a = self.terms
        value = function.value(a[0])
        first, second, third = function.derivatives(a[0], value)
        terms = [value, _times(first, a[1])]
        if len(a) > 2:
            terms.append(_times(first, a[2]) + _times(second, a[1] * a[1] / 2))
        if len(a) > 3:
            terms.append(_times(first, a[3]) + _times(second, a[1] * a[2]) + _times(third, a[1] * a[1] * a[1] / 6))
        return Series(terms)


def _times(derivative: Any, change: Any) -> Any:
    """An infinite slope does no harm along a direction in which the argument stands still."""
    return derivative * change if np.isfinite(derivative).all() else np.where(change == 0, 0.0, derivative * change)


def power(base: Series, exponent: Series) -> Series:
    fixed = base.apply(power_function(exponent.terms[0]))
    change = exponent - exponent.terms[0]
    moves = sum(np.abs(term) for term in change.terms[1:]) != 0
    # The logarithm of a negative base matters only along directions in which the exponent moves.
    growth = (change * base.apply(ELEMENTARY["ln"])).terms
    return fixed * Series([np.float64(0), *(np.where(moves, term, 0.0) for term in growth[1:])]).apply(
        ELEMENTARY["exp"]
    )


def atan2(y: Series, x: Series) -> Series:
    x0, y0 = x.terms[0], y.terms[0]
    turn = ((y * x0 - x * y0) / (x * x0 + y * y0)).apply(ELEMENTARY["atan"])
    return Series([np.arctan2(y0, x0), *turn.terms[1:]])


def maximum(a: Series, b: Series) -> Series:
    """At a tie, each side has half the slope."""
    lead = a.terms[0] - b.terms[0]
    pairs = zip(a.terms[1:], b.terms[1:], strict=True)
    slopes = (np.where(lead > 0, p, np.where(lead < 0, q, (p + q) / 2)) for p, q in pairs)
    return Series([np.maximum(a.terms[0], b.terms[0]), *slopes])


def minimum(a: Series, b: Series) -> Series:
    return maximum(a * -1.0, b * -1.0) * -1.0
