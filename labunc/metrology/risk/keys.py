"""The keys of a risk study, and of its result."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.rounding import significant
from labunc.metrology.schema import MAX_ROWS, Figure, Figures, Keys, Label, Measured, Number, Result, Size, Study

Chance = Annotated[Number, Field(ge=1e-12, lt=1)]


class Prior(Keys):
    distribution: Literal["normal", "gamma", "lognormal"] = "normal"
    mean: Measured | None = None
    sd: Annotated[Measured, Field(gt=0)] | None = None
    mu: Annotated[Number, Field(ge=-100, le=100)] | None = None
    sigma: Annotated[Number, Field(ge=1e-9, le=5)] | None = None
    data: Annotated[list[Measured], Field(max_length=MAX_ROWS)] | None = None


class Limits(Keys):
    lower: Measured | None = None
    upper: Measured | None = None


class MeasuredValue(Keys):
    name: Label
    value: Measured


class Target(Keys):
    consumer: Chance | None = None
    producer: Chance | None = None


class RiskStudy(Study, Limits):
    prior: Prior
    u: Size
    acceptance: Limits = Limits()
    measured: Annotated[list[MeasuredValue], Field(max_length=1000)] = []
    target: Target | None = None


class Risks(Figures):
    consumer: float
    producer: float
    acceptance_lower: Figure
    acceptance_upper: Figure
    guard_band: Figure = None  # inward is positive


class Specific(Figures):
    name: str
    probability: float


class FittedPrior(Figures):
    mean: float
    sd: float
    conforming: float
    x: list[float]
    density: list[float]


class RiskResult(Result):
    overall: Risks = Field(alias="global")
    specific: list[Specific]
    target: Risks | None
    curve: list[Risks]
    prior: FittedPrior

    def summary(self) -> str:
        consumer, producer = (significant(100 * risk, 2) for risk in (self.overall.consumer, self.overall.producer))
        return f"Consumer's risk {consumer} %, producer's risk {producer} %"
