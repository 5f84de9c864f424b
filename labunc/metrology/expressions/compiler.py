"""Turn a tree into steps on a tape, converting units on the way."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from labunc.metrology.expressions import tree
from labunc.metrology.expressions.tape import Tape, Value
from labunc.metrology.expressions.terms import Arithmetic, Term
from labunc.metrology.expressions.tree import ExpressionError, Node
from labunc.metrology.units.algebra import PLAIN, Unit
from labunc.metrology.units.symbols import TEMPERATURE

ICE_POINT = 273.15


class Compiler(Arithmetic):
    def __init__(self, tape: Tape, exact: Mapping[int, float], *, with_units: bool) -> None:
        """`exact` holds the variables that have no uncertainty; these may stand in the exponent of a unit."""
        super().__init__(tape)
        self.named: dict[str, Term] = {}
        self.literals: set[float] = set()
        self.unit_exponents = 0  # the variables that a unit is raised to, as bits
        self._exact = {index: np.float64(value) for index, value in exact.items()}
        self._exact_support = sum(1 << index for index in exact)
        self._with_units = with_units

    def declare(self, name: str, slot: int, unit: Unit) -> None:
        is_celsius = unit.has_celsius and unit.dimension == TEMPERATURE
        self.named[name] = Term(slot, unit, tree.Name(name), name if is_celsius else None)

    def define(self, name: str, expression: Node) -> None:
        self.named[name] = replace(self.compile(expression), node=tree.Name(name))

    def compile(self, node: Node) -> Term:
        match node:
            case tree.Number(text):
                self.literals.add(float(text))
                return self._constant(node, float(text))
            case tree.Pi():
                return self._constant(node, math.pi)
            case tree.Name(name):
                return self.named[name]
            case tree.Negative(operand):
                return self.add(node, [(-1, self.compile(operand))])
            case tree.Sum(terms):
                signed = (_unsigned(sign, term) for sign, term in terms)
                return self.add(node, [(sign, self.compile(term)) for sign, term in signed])
            case tree.Product(factors):
                return self.multiply(node, [(exponent, self.compile(factor)) for exponent, factor in factors])
            case tree.Power(base, exponent):
                return self._power(node, self.compile(base), self.plain(self.compile(exponent), "an exponent"))
            case tree.Call():
                return self._call(node)
        raise ExpressionError(
            "square brackets make a list, which only sum, mean, min, max, slope and intercept take. "
            "To group terms, use round brackets."
        )

    def _constant(self, node: Node, value: float, unit: Unit = PLAIN) -> Term:
        return Term(self.tape.add("constant", numbers=[value]), unit, node)

    def _power(self, node: Node, base: Term, exponent: Term) -> Term:
        support = self.tape.support[exponent.slot]
        fixed = None if support & ~self._exact_support else float(self.tape.run(self._exact, [exponent.slot])[0])
        if fixed is not None and not math.isfinite(fixed):
            raise ExpressionError(f"the exponent {exponent.text} is too large, or is undefined.")
        if fixed is None or not base.unit.dimension:
            base = self.plain(base, "a base whose exponent is uncertain")
        self.unit_exponents |= support if base.unit.dimension else 0
        if support or fixed is None:
            slot = self.tape.add("power", [base.slot, exponent.slot])
        else:
            slot = self.tape.add("raise", [base.slot], [fixed])
        if not self.tape.support[slot]:
            self.literals.add(float(self.tape.run({}, [slot])[0]))  # 10^6 is as much a literal as 1e6
        return self.raised(node, base, fixed or 0.0, slot)

    def _call(self, call: tree.Call) -> Term:
        function = call.function
        if function in ("slope", "intercept"):
            return self._fit(call)
        if function in ("sum", "mean", "min", "max"):
            only = call.arguments[0]
            listed = only.items if len(call.arguments) == 1 and isinstance(only, tree.Items) else call.arguments
            return self._reduce(call, function, [self.compile(item) for item in listed])
        first, *others = [self.compile(argument) for argument in call.arguments]
        match function:
            case "atan2":
                return Term(self.tape.add("atan2", self._alike([first, *others])[1]), PLAIN, call)
            case "kelvin":
                return self._kelvin(call, first)
            case "abs":
                return replace(first, slot=self.tape.add("abs", [first.slot]), node=call)
            case "sqrt":
                return self.raised(call, first, 0.5, self.tape.add("sqrt", [first.slot]))
        argument = self.plain(first, f"the argument of {function}")
        return Term(self.tape.add(function, [argument.slot]), PLAIN, call)

    def _alike(self, terms: list[Term]) -> tuple[Unit, list[int]]:
        unit = self.common_unit(terms, "compared")
        return unit, [self.converted(term, unit).slot for term in terms]

    def _reduce(self, node: Node, function: str, terms: list[Term]) -> Term:
        if function in ("min", "max"):
            unit, slots = self._alike(terms)
            slot = reduce(lambda a, b: self.tape.add(function, [a, b]), slots)
            return Term(slot, unit, node, next((term.celsius for term in terms if term.celsius), None))
        total = self.add(node, [(1, term) for term in terms], "listed together")
        if function == "sum":
            return total
        return self.multiply(node, [(1, total), (-1, self._constant(node, len(terms)))])

    def _fit(self, call: tree.Call) -> Term:
        """The least-squares line, written out as sums so that it is differentiated like everything else."""
        lists = [argument.items for argument in call.arguments if isinstance(argument, tree.Items)]
        if len(lists) != 2 or not 2 <= len(lists[0]) == len(lists[1]):
            raise ExpressionError(
                f"{call.function} takes two lists of the same length, two or more: the y values, then the x values, "
                f"as in {call.function}([y1, y2], [x1, x2])."
            )
        ys, xs = ([self.compile(item) for item in items] for items in lists)
        mean_y, mean_x = self._reduce(call, "mean", ys), self._reduce(call, "mean", xs)
        dys = [replace(self.add(call, [(1, y), (-1, mean_y)]), celsius=None) for y in ys]
        dxs = [replace(self.add(call, [(1, x), (-1, mean_x)]), celsius=None) for x in xs]

        def sum_of_products(others: list[Term]) -> Term:
            products = (self.multiply(call, [(1, dx), (1, other)]) for dx, other in zip(dxs, others, strict=True))
            return self.add(call, [(1, product) for product in products])

        slope = self.multiply(call, [(1, sum_of_products(dys)), (-1, sum_of_products(dxs))])
        if call.function == "slope":
            return slope
        return self.add(
            call, [(1, mean_y), (-1, self.multiply(call, [(1, slope), (1, replace(mean_x, celsius=None))]))]
        )

    def _kelvin(self, node: Node, celsius: Term) -> Term:
        if celsius.unit.powers and not (celsius.unit.has_celsius and celsius.unit.dimension == TEMPERATURE):
            raise ExpressionError(f"kelvin() adds 273.15 to a temperature in °C, but is given {celsius.described}.")
        is_literal = not self.tape.support[celsius.slot]
        unit = Unit.of("K") if celsius.unit.powers or (is_literal and self._with_units) else PLAIN
        step = self.converted(celsius, unit) if celsius.unit.powers else celsius
        return Term(self.tape.add("sum", [step.slot, self._constant(node, ICE_POINT).slot], [1, 1]), unit, node)


def _unsigned(sign: int, node: Node) -> tuple[int, Node]:
    """-a + b is a difference, as b - a is."""
    return (-sign, node.operand) if isinstance(node, tree.Negative) else (sign, node)


def evaluate_formula(formula: Node, x: Value) -> Value:
    """The value of a formula in plain numbers, whose only name is x: a number or an array."""
    compiler = Compiler(Tape(1), {}, with_units=False)
    compiler.declare("x", 0, PLAIN)
    return compiler.tape.run({0: np.float64(x)}, [compiler.compile(formula).slot])[0]
