"""Arithmetic on quantities with units. Each operation checks its dimensions and writes its steps to the tape."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from labunc.metrology.expressions.tape import Tape
from labunc.metrology.expressions.tree import ExpressionError, Name, Node, Number, as_text
from labunc.metrology.units.algebra import PLAIN, Unit
from labunc.metrology.units.symbols import TEMPERATURE


@dataclass(frozen=True)
class Term:
    slot: int
    unit: Unit
    node: Node  # for messages
    # The °C quantity that this term still carries, unshifted. A difference of two carries none.
    celsius: str | None = None

    @property
    def text(self) -> str:
        text = as_text(self.node)
        return text if len(text) <= 60 else text[:59] + "…"

    @property
    def described(self) -> str:
        unit = self.unit.simplified()
        return f"{self.text} ({f'in {unit}' if unit.powers else 'a plain number'})"

    @property
    def is_zero(self) -> bool:
        return isinstance(self.node, Number) and not float(self.node.text)


class Arithmetic:
    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.cautions: dict[str, str] = {}  # message to code, so that each is said once
        self.conversions: set[float] = set()

    def factor(self, term: Term, unit: Unit) -> float:
        factor = term.unit.factor_to(unit)
        if not 0 < factor < math.inf:
            raise ExpressionError(f"the unit of {term.text} is raised to a power too large to convert.")
        self.conversions.add(factor)
        return factor

    def converted(self, term: Term, unit: Unit) -> Term:
        factor = 1.0 if term.is_zero else self.factor(term, unit)
        return replace(term, slot=term.slot if factor == 1 else self.tape.add("sum", [term.slot], [factor]), unit=unit)

    def plain(self, term: Term, use: str) -> Term:
        if term.unit.dimension:
            raise ExpressionError(
                f"{use} must be a plain number, but is {term.described}. Divide it by a quantity of the same unit; "
                "or, for an empirical formula, treat the units as labels."
            )
        return self.converted(term, PLAIN)

    def common_unit(self, terms: Sequence[Term], verb: str) -> Unit:
        """The first term's unit, which all must be convertible to. A literal 0 fits any."""
        first, *others = [term for term in terms if not term.is_zero] or terms
        for other in others:
            if other.unit.dimension != first.unit.dimension:
                raise ExpressionError(
                    f"{first.described} and {other.described} cannot be {verb}: their units do not fit."
                    + _mismatch_hint(first, other)
                )
            for bare, scaled in ((first, other), (other, first)):
                if isinstance(bare.node, Name) and not bare.unit.powers and self._is_scaled_variable(bare, scaled):
                    self.cautions[
                        f"{bare.text} has no unit, and is {verb} with {scaled.described}. It was taken as a plain "
                        f"fraction. If it is in {scaled.unit.simplified()} too, give it that unit."
                    ] = "check_units"
        return first.unit

    def _is_scaled_variable(self, bare: Term, scaled: Term) -> bool:
        return self.tape.steps[bare.slot].operation == "variable" and scaled.unit.factor_to(PLAIN) != 1

    def add(self, node: Node, signed: Sequence[tuple[float, Term]], verb: str = "added or subtracted") -> Term:
        terms = [term for _, term in signed]
        unit = self.common_unit(terms, verb)
        weights = [sign * (1.0 if term.is_zero else self.factor(term, unit)) for sign, term in signed]
        celsius, direction = None, 0.0
        for sign, term in signed:
            if term.celsius and sign * direction < 0:
                celsius, direction = None, 0.0
            elif term.celsius and not celsius:
                celsius, direction = term.celsius, sign
        if celsius and direction < 0 and any(term.unit.has_kelvin for term in terms):
            self.not_shifted(celsius, "is subtracted from a quantity in K")
        if celsius:
            # Keep the °C visible in the unit, so that a later product can tell whether it cancels.
            in_celsius = next(term.unit for term in terms if term.celsius)
            weights, unit = [weight * unit.factor_to(in_celsius) for weight in weights], in_celsius
        return Term(self.tape.add("sum", [term.slot for term in terms], weights), unit, node, celsius)

    def multiply(self, node: Node, factors: Sequence[tuple[int, Term]]) -> Term:
        unit, celsius = PLAIN, None
        in_kelvin = next((term for _, term in factors if term.unit.has_kelvin), None)
        for exponent, term in factors:
            unit = unit * term.unit**exponent
            celsius = celsius or term.celsius
            if term.celsius and in_kelvin:
                raise ExpressionError(
                    f"{term.celsius} is in °C, and is multiplied or divided with {in_kelvin.described}. "
                    f"Write kelvin({term.celsius}) for the absolute temperature; "
                    f"or give {term.celsius} the unit K if it is a temperature difference."
                )
            if term.celsius and exponent < 0:
                self.not_shifted(term.celsius, "is divided by")
        slot = self.tape.add("product", [term.slot for _, term in factors], [exponent for exponent, _ in factors])
        return Term(slot, unit, node, celsius if unit.has_celsius else None)

    def raised(self, node: Node, base: Term, exponent: float, slot: int) -> Term:
        """The term for a power whose exponent is fixed and whose step is on the tape."""
        if base.celsius and exponent < 0:
            self.not_shifted(base.celsius, "is divided by")
        unit = base.unit ** Fraction(exponent).limit_denominator(10**6)
        return Term(slot, unit, node, base.celsius if unit.has_celsius else None)

    def not_shifted(self, name: str, use: str) -> None:
        self.cautions[
            f"{name} is in °C and {use} as it stands, without adding 273.15. "
            f"If the formula needs the absolute temperature, write kelvin({name})."
        ] = "celsius_not_shifted"


def _mismatch_hint(*pair: Term) -> str:
    literal = next((term for term in pair if isinstance(term.node, Number)), None)
    if literal is None:
        return ""
    temperature = next((term for term in pair if term.unit.dimension == TEMPERATURE), None)
    if temperature and literal.text.startswith("273"):
        return f" For the absolute temperature, write kelvin({temperature.text})."
    return f" Make {literal.text} an input with a unit and no uncertainty."
