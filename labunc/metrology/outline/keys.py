"""The keys of an outline study, and of its result."""

from typing import Annotated

from pydantic import Field

from labunc.metrology.schema import Coverage, Figure, Figures, Keys, Measured, MonteCarloSettings, Result, Study, Whole

MAX_HARMONICS = 30


class Pixel(Keys):
    x: Measured
    y: Measured


class OutlineStudy(Study):
    points: Annotated[list[Pixel], Field(min_length=5, max_length=2000)]
    pixel: Annotated[Measured, Field(gt=0)] = 1.0
    harmonics: Annotated[Whole, Field(ge=1, le=MAX_HARMONICS)] | None = None
    coverage: Coverage = Coverage()
    monte_carlo: MonteCarloSettings = MonteCarloSettings()


class Fit(Figures):
    area: float
    rmsr: float
    aic: float
    aicc: Figure
    bic: float


class Simulated(Figures):
    value: float
    u: float
    trials: int
    seed: int


class OutlineResult(Result):
    area: float
    harmonics: int
    fits: list[Fit]
    x: list[float]
    y: list[float]
    k: float
    statement: str
    monte_carlo: Simulated | None = None

    def summary(self) -> str:
        return self.statement
