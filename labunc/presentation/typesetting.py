"""Lay an equation out as nested boxes, which the page draws as MathML and the PDF with Typst."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from labunc.metrology.expressions import tree
from labunc.metrology.expressions.tree import Equation, Node

GREEK_NAMES = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega"
GREEK = {
    spelling: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in GREEK_NAMES.split()
    for spelling, case in ((name, "SMALL"), (name.title(), "CAPITAL"))
    # Capitals such as Alpha would pass for Latin letters.
    if case == "SMALL" or name in ("gamma", "delta", "theta", "lambda", "sigma", "phi", "psi", "omega")
}


@dataclass(frozen=True)
class Layout:
    """A leaf has text. A fenced box has its two brackets as its text."""

    box: Literal["row", "name", "word", "number", "operator", "sign", "fraction", "sub", "sup", "root", "fenced"]
    text: str = ""
    parts: tuple["Layout", ...] = ()


def typeset(equation: Equation) -> Layout:
    return _row(_layout(equation.left), Layout("operator", "="), _layout(equation.right))


def _row(*parts: Layout) -> Layout:
    """Flat, so that a long equation can break between its terms."""
    return Layout("row", parts=tuple(p for part in parts for p in (part.parts if part.box == "row" else (part,))))


def _fenced(brackets: str, *items: Node) -> Layout:
    separated = [part for item in items for part in (Layout("operator", ","), _layout(item))][1:]
    return Layout("fenced", brackets, (_row(*separated),))


def _within(node: Node, least_binding: int) -> Layout:
    is_scientific = isinstance(node, tree.Number) and "e" in node.text.lower()
    loose = tree.binding(node) < least_binding or (is_scientific and least_binding > 3)
    return _fenced("()", node) if loose else _layout(node)


def _layout(node: Node) -> Layout:
    match node:
        case tree.Number(text):
            return _number(text)
        case tree.Pi():
            return Layout("word", "π")
        case tree.Name(name):
            return _name(name)
        case tree.Negative(operand):
            return _row(Layout("sign", "−"), _within(operand, 2))
        case tree.Sum(terms):
            signed = [(Layout("operator", "+" if sign > 0 else "−"), _within(term, 2)) for sign, term in terms[1:]]
            return _row(_within(terms[0][1], 1), *(part for pair in signed for part in pair))
        case tree.Product(factors):
            return _product(factors)
        case tree.Power(base, exponent):
            return Layout("sup", parts=(_within(base, 4), _layout(exponent)))
        case tree.Items(items):
            return _fenced("[]", *items)
        case tree.Call("sqrt", (argument,)):
            return Layout("root", parts=(_layout(argument),))
        case tree.Call("abs", (argument,)):
            return _fenced("||", argument)
    return _row(Layout("word", node.function), _fenced("()", *node.arguments))


def _number(text: str) -> Layout:
    mantissa, _, exponent = text.lower().partition("e")
    if not exponent:
        return Layout("number", text)
    digits = "−" * exponent.startswith("-") + (exponent.lstrip("+-").lstrip("0") or "0")
    power = Layout("sup", parts=(Layout("number", "10"), Layout("number", digits)))
    return _row(Layout("number", mantissa), Layout("operator", "×"), power)


def _name(name: str) -> Layout:
    found = re.fullmatch(r"([^_]+)_(.+)", name) or re.fullmatch(r"([^_\d]+)(\d.*)", name)
    if not found:
        return Layout("name", GREEK.get(name, name))
    return Layout(
        "sub", parts=(Layout("name", GREEK.get(found[1], found[1])), Layout("word", GREEK.get(found[2], found[2])))
    )


def _product(factors: tuple[tuple[int, Node], ...]) -> Layout:
    """In the order typed: a*b/c*d is (a·b over c), then d."""
    fractions: list[tuple[list[Node], list[Node]]] = []
    for exponent, factor in factors:
        if exponent > 0 and (not fractions or fractions[-1][1]):
            fractions.append(([], []))
        fractions[-1][exponent < 0].append(factor)

    def times(parts: list[Layout]) -> Layout:
        return _row(*[piece for part in parts for piece in (Layout("operator", "·"), part)][1:])

    def level(nodes: list[Node]) -> Layout:
        return _layout(nodes[0]) if len(nodes) == 1 else times([_within(node, 2) for node in nodes])

    return times(
        [
            Layout("fraction", parts=(level(above), level(below))) if below else times([_within(n, 2) for n in above])
            for above, below in fractions
        ]
    )
