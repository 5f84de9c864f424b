"""Intervals for an output that cannot pass a natural limit, such as a concentration near 0 (Eurachem QUAM, F)."""

import math

from scipy import special

from labunc.metrology.budget.result import Bounded, Gum
from labunc.metrology.schema import Interval, limits_of


def bounded_output(gum: Gum, bounds: tuple[float | None, float | None], probability: float) -> Bounded:
    lower, upper = limits_of(bounds)

    def inside(x: float) -> float:
        return min(max(x, lower), upper)

    shortest = None
    if gum.u:
        ends = _shortest((lower - gum.value) / gum.u, (upper - gum.value) / gum.u, gum.dof, probability)
        if ends:
            shortest = (inside(gum.value + gum.u * ends[0]), inside(gum.value + gum.u * ends[1]))
    truncated = (inside(gum.interval[0]), inside(gum.interval[1]))
    return Bounded(value=inside(gum.value), truncated=truncated, shortest=shortest)


def _shortest(lower: float, upper: float, dof: float | None, probability: float) -> Interval | None:
    """For a standard t cut at the limits: centred on 0 if that fits, and otherwise starting from the nearer limit."""
    if abs(lower) < abs(upper):
        # Mirrored, the nearer limit is the upper one, and small tail areas keep their digits.
        mirrored = _shortest(-upper, -lower, dof, probability)
        return (-mirrored[1], -mirrored[0]) if mirrored else None

    def below(t: float) -> float:
        return float(special.stdtr(dof, t) if dof else special.ndtr(t))

    def quantile(area: float) -> float:
        return float(special.stdtrit(dof, area) if dof else special.ndtri(area))

    area = probability * (below(upper) - below(lower))
    half_width = quantile((1 + area) / 2)
    ends = (-half_width, half_width) if half_width <= upper else (quantile(below(upper) - area), upper)
    return ends if area > 0 and all(map(math.isfinite, ends)) else None
