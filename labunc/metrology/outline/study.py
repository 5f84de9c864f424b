"""The keys of an outline study."""

from typing import Annotated

from pydantic import Field

from labunc.metrology.schema import Coverage, Keys, Measured, MonteCarloSettings, Study, Whole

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
