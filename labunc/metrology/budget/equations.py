"""Sort a model's equations into definitions, in the order that they can be computed, and implicit equations."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from labunc.metrology.budget.study import BudgetStudy
from labunc.metrology.errors import Problems, StudyError, did_you_mean, listing
from labunc.metrology.expressions.parser import parse_equation
from labunc.metrology.expressions.tree import Equation, ExpressionError, Name, Pi, names_in
from labunc.metrology.validation import check_unique


@dataclass(frozen=True)
class Line:
    position: int
    equation: Equation

    @property
    def field(self) -> str:
        return f"model.{self.position}"

    @property
    def subject(self) -> str | None:
        return self.equation.left.name if isinstance(self.equation.left, Name) else None

    @property
    def place(self) -> str:
        return f"Equation {self.position + 1}" + (f" ({self.subject})" if self.subject else "")

    @property
    def names(self) -> list[str]:
        return names_in(self.equation.left, self.equation.right)

    @contextmanager
    def located(self) -> Iterator[None]:
        try:
            yield
        except ExpressionError as error:
            raise StudyError(self.field, f"{self.place}: {error}") from None


def parse_line(position: int, text: str) -> Line:
    try:
        return Line(position, parse_equation(text))
    except ExpressionError as error:
        raise StudyError(f"model.{position}", f"Equation {position + 1}: {error}") from None


def parse_lines(model: Sequence[str], problems: Problems) -> list[Line]:
    lines = []
    for position, text in enumerate(model):
        with problems.gather():
            lines.append(parse_line(position, text))
    return lines


def arrange(study: BudgetStudy) -> tuple[dict[str, Line], list[Line]]:
    """The definitions by name, each after those that it uses, and the implicit equations."""
    problems = Problems()
    lines = parse_lines(study.model, problems)
    for key, rows in (("inputs", study.inputs), ("outputs", study.outputs)):
        with problems.gather():
            check_unique(key, [row.name for row in rows])
    problems.refuse_if_any()

    inputs = {stated.name for stated in study.inputs}
    unknowns = [output.name for output in study.outputs if output.start is not None]
    definitions: dict[str, Line] = {}
    implicit = []
    for line in lines:
        name = line.subject
        if isinstance(line.equation.left, Pi) and not unknowns:
            problems.add(line.field, f"{line.place}: pi is the number 3.14159…. Give the quantity another name.")
        elif name in inputs and not unknowns:
            problems.add(line.field, f"{line.place}: {name} is an input, and is also defined here. Remove one of them.")
        elif name in definitions:
            problems.add(line.field, f"{line.place}: {name} is already defined by {definitions[name].place}.")
        elif name is None or name in inputs or name in unknowns:
            implicit.append(line)
        else:
            definitions[name] = line
    problems.refuse_if_any()

    if len(implicit) != len(unknowns):
        raise _unmatched(implicit, unknowns)
    known = {*inputs, *unknowns, *definitions}
    for line in lines:
        for name in line.names:
            if name not in known:
                cause = f"{name} is neither an input nor defined by an equation.{did_you_mean(name, known)}"
                problems.add(line.field, f"{line.place}: {cause}")
    for output in study.outputs:
        if output.name not in known:
            cause = f"no equation defines it.{did_you_mean(output.name, definitions)}"
            problems.add(f"outputs.{output.name}.name", f"Output {output.name}: {cause}")
        elif output.name in inputs and output.start is not None:
            problems.add(f"outputs.{output.name}.start", f"{output.name} is solved for, so it cannot be an input too.")
    problems.refuse_if_any()
    return _in_order(definitions), implicit


def _unmatched(implicit: list[Line], unknowns: list[str]) -> StudyError:
    counts = f"There are {len(implicit)} implicit equations, and {len(unknowns)} outputs with a starting value."
    if len(implicit) < len(unknowns):
        return StudyError(f"outputs.{unknowns[-1]}.start", f"{counts} Add an equation, or remove a starting value.")
    line = implicit[-1]
    return StudyError(
        line.field,
        f"{line.place} is implicit: it does not have the form name = expression. {counts} "
        "Make the quantity to solve for an output, and give it a starting value.",
    )


def _in_order(definitions: dict[str, Line]) -> dict[str, Line]:
    uses = {
        name: [used for used in names_in(line.equation.right) if used in definitions]
        for name, line in definitions.items()
    }
    try:
        return {name: definitions[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        circle = error.args[1][:-1]
        raise StudyError(
            definitions[circle[0]].field,
            f"The definition of {listing(circle)} is circular: it rests on itself. "
            "Correct it; or, to solve for one of them, make it an output with a starting value.",
        ) from None
