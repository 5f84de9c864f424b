"""Input quantities, with their sources evaluated."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from labunc.metrology.budget.sources import Component, Place, evaluate_source, mean_of
from labunc.metrology.budget.study import Input
from labunc.metrology.errors import Problems, StudyError
from labunc.metrology.schema import Caution
from labunc.metrology.sizes import percentage_in


def welch_satterthwaite(variance: float, terms: Iterable[tuple[float, float]]) -> float:
    """Effective degrees of freedom, from each term's variance and its own (JCGM 100, G.4.1)."""
    inverse = math.fsum((part / variance) ** 2 / dof for part, dof in terms) if variance else 0.0
    return 1 / inverse if inverse > 1e-300 else math.inf


@dataclass(frozen=True)
class Quantity:
    name: str
    value: float
    components: tuple[Component, ...]

    @cached_property
    def u(self) -> float:
        return math.hypot(*(component.u for component in self.components))

    @cached_property
    def dof(self) -> float:
        return welch_satterthwaite(self.u**2, ((component.u**2, component.dof) for component in self.components))

    def with_component(self, position: int, component: Component) -> "Quantity":
        return replace(self, components=(*self.components[:position], component, *self.components[position + 1 :]))


def evaluate_input(stated: Input) -> Quantity:
    value = _estimate(stated)
    problems = Problems()
    components = []
    for position, source in enumerate(stated.sources):
        place = Place(f"inputs.{stated.name}.sources.{position}", f"Input {stated.name}, source {position + 1}")
        with problems.gather():
            components.append(evaluate_source(source, value, place))
    problems.refuse_if_any()
    return Quantity(stated.name, value, tuple(components))


def _estimate(stated: Input) -> float:
    if stated.value is not None:
        return stated.value
    series = [source.readings for source in stated.sources if source.readings]
    if len(series) != 1:
        cause = "has several sets of readings, so its value is not clear" if series else "has no value"
        raise StudyError(f"inputs.{stated.name}.value", f"Input {stated.name} {cause}. Enter its value.")
    return mean_of(series[0])


def input_cautions(stated: Input, quantity: Quantity) -> Iterator[Caution]:
    """Sources that come to nothing, which is seldom what was meant."""
    for source, component in zip(stated.sources, quantity.components, strict=True):
        sizes = (source.u, source.U, source.half_width, source.resolution, source.s)
        if not quantity.value and any(percentage_in(size) for size in sizes):
            yield Caution(
                code="percentage_of_zero",
                message=f"A source of {stated.name} is a percentage of a value of 0, so it adds no uncertainty. "
                "Give its size in the unit of the input.",
            )
        if source.readings and not component.u:
            yield Caution(
                code="identical_readings",
                message=f"The readings of {stated.name} are all the same, so they add no uncertainty. "
                "Make sure that the display's resolution is among its sources.",
            )
