"""The keys of a risk study."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.schema import MAX_ROWS, Keys, Label, Measured, Number, Size, Study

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
