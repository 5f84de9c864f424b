"""The keys of a calibration curve."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.schema import (
    Coverage,
    Flag,
    Keys,
    Label,
    Measured,
    MonteCarloSettings,
    ShortText,
    Spread,
    Study,
    Whole,
)

MAX_POINTS = 10_000
MAX_UNKNOWNS = 1_000


class Point(Keys):
    x: Measured
    y: Measured
    u_x: Spread | None = None
    u_y: Spread | None = None
    s: Spread | None = None
    n: Annotated[Whole, Field(ge=1, le=10**6)] | None = None


class Unknown(Keys):
    name: Label
    responses: Annotated[list[Measured], Field(min_length=1, max_length=MAX_POINTS)]
    u_response: Spread | None = None


class At(Keys):
    name: Label
    x: Measured


class Bayes(Keys):
    variance_cv: Annotated[Measured, Field(ge=0.01)] | None = None


class CurveStudy(Study):
    points: Annotated[list[Point], Field(min_length=2, max_length=MAX_POINTS)]
    x_unit: ShortText | None = None
    y_unit: ShortText | None = None
    degree: Annotated[Whole, Field(ge=1, le=6)] = 1
    intercept: Flag = True
    weights: Literal["none", "1/x", "1/x^2", "stated"] | None = None
    unknowns: Annotated[list[Unknown], Field(max_length=MAX_UNKNOWNS)] = []
    at: Annotated[list[At], Field(max_length=MAX_UNKNOWNS)] = []
    bayes: Bayes | None = None
    coverage: Coverage = Coverage()
    monte_carlo: MonteCarloSettings = MonteCarloSettings()
