"""A rule's guard bands, and the outcome of a value. Comparisons are in decimal, as a person would make them."""

import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from scipy import special

from labunc.metrology.conformity.result import Decision
from labunc.metrology.conformity.study import Criteria, Rule
from labunc.metrology.errors import StudyError
from labunc.metrology.sizes import size_at

# 0.83 is the customary factor for 99 %; strictly it gives 98.9 %.
ISO_4259 = {0.95: 0.59, 0.99: 0.83}
R_OVER_SD = 2.772
INFINITE = Decimal("Infinity")
Range = tuple[Decimal, Decimal]


def decimal(number: float) -> Decimal:
    return Decimal(repr(number))


def reproducibility(criteria: Criteria, side: str, replicates: int) -> float:
    """R₁ at a limit, for the mean of some results."""
    limit, precision = getattr(criteria, side), criteria.precision
    own = getattr(precision, f"R_{side}", None)
    stated = precision.R if precision and own is None else own
    if precision is None or stated is None:
        raise StudyError("precision.R", "A rule by ISO 4259 needs the method's reproducibility R.")
    whole = size_at(stated, limit, "precision.R", "The reproducibility R")
    if precision.r is None and replicates > 1:
        raise StudyError(
            "precision.r", "Replicates need the method's repeatability r. Give it, or enter their mean as one result."
        )
    within = size_at(precision.r or 0.0, limit, "precision.r", "The repeatability r")
    if within > whole:
        raise StudyError(
            "precision.r", f"At the limit of {limit:g}, the repeatability r is larger than the reproducibility R."
        )
    return whole if replicates == 1 else math.sqrt(whole**2 - within**2 * (1 - 1 / replicates))


def own_uncertainty(criteria: Criteria, side: str, replicates: int) -> float:
    """Replicates lessen only the part that is known to come from the analysis."""
    if criteria.uncertainty is None:
        raise StudyError("uncertainty", "A rule by the laboratory's own uncertainty needs that uncertainty.")
    plain, sampling, analysis = (
        size_at(
            getattr(criteria.uncertainty, key) or 0.0,
            getattr(criteria, side),
            f"uncertainty.{key}",
            f"The uncertainty {key}",
        )
        for key in ("u", "u_sampling", "u_analysis")
    )
    return math.hypot(plain, sampling, analysis / math.sqrt(replicates))


def _guard_band(criteria: Criteria, rule: Rule, side: str, replicates: int) -> tuple[float, float | None]:
    """Its width at one limit, and the standard deviation of a result there."""
    if rule.basis == "iso4259":
        limit = reproducibility(criteria, side, replicates)
        return ISO_4259[rule.confidence or 0.95] * limit, limit / R_OVER_SD
    if rule.basis == "uncertainty":
        u = own_uncertainty(criteria, side, replicates)
        return (float(special.ndtri(rule.confidence or 0.95)) if rule.multiple is None else rule.multiple) * u, u
    if criteria.uncertainty:
        return 0.0, own_uncertainty(criteria, side, replicates)
    if criteria.precision and (replicates == 1 or criteria.precision.r is not None):
        return 0.0, reproducibility(criteria, side, replicates) / R_OVER_SD
    return 0.0, None


@dataclass(frozen=True)
class Zones:
    """Nested ranges, each with the outcome of a value inside it. Outside them all, it fails."""

    ranges: list[tuple[Decision, Range]]
    strict: tuple[bool, bool]
    sd: tuple[float | None, float | None]

    @classmethod
    def of(cls, criteria: Criteria, rule: Rule, replicates: int) -> "Zones":
        (below, sd_lower), (above, sd_upper) = (
            (0.0, None) if getattr(criteria, side) is None else _guard_band(criteria, rule, side, replicates)
            for side in ("lower", "upper")
        )
        lower = -INFINITE if criteria.lower is None else decimal(criteria.lower)
        upper = INFINITE if criteria.upper is None else decimal(criteria.upper)

        def moved(inward: int) -> Range:
            # 0.59 × 2.24 is 1.3216, whatever binary arithmetic adds to it.
            return lower + inward * Decimal(f"{below:.13g}"), upper - inward * Decimal(f"{above:.13g}")

        ranges: list[tuple[Decision, Range]] = [("pass", moved(-1 if rule.guard == "rejection" else 1))]
        if rule.guard == "both" and rule.basis != "simple":
            ranges += [("conditional_pass", moved(0)), ("conditional_fail", moved(-1))]
        return cls(ranges, (criteria.lower_strict, criteria.upper_strict), (sd_lower, sd_upper))

    @property
    def accepts_nothing(self) -> bool:
        lower, upper = self.ranges[0][1]
        return lower > upper or (lower == upper and any(self.strict))

    def outcome(self, value: Decimal) -> Decision:
        for decision, (lower, upper) in self.ranges:
            if (value > lower if self.strict[0] else value >= lower) and (
                value < upper if self.strict[1] else value <= upper
            ):
                return decision
        return "fail"

    def outcome_within(self, least: Decimal, most: Decimal) -> Decision:
        """For a value that is known exactly, or only to lie strictly between two ends."""
        if least == most:
            return self.outcome(least)
        turns = sorted({end for _, ends in self.ranges for end in ends if least < end < most})
        marks = [least, *turns, most]
        tried = turns + [(a + b) / 2 if a.is_finite() or b.is_finite() else Decimal(0) for a, b in pairwise(marks)]
        outcomes = {self.outcome(min(max(value, Decimal("-1e300")), Decimal("1e300"))) for value in tried}
        return outcomes.pop() if len(outcomes) == 1 else "undecided"
