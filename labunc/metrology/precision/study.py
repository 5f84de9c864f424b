"""The keys of a precision study."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from labunc.metrology.schema import MAX_ROWS, Coverage, Keys, Label, Measured, Study

Level = Annotated[
    Label,
    BeforeValidator(lambda level: f"{level:.15g}" if type(level) in (int, float) and abs(level) < 1e15 else level),
]


class Observation(Keys):
    levels: Annotated[list[Level], Field(min_length=1, max_length=2)]
    value: Measured


class PrecisionStudy(Study):
    factors: Annotated[list[Label], Field(min_length=1, max_length=2)]
    design: Literal["crossed", "nested"] | None = None
    rows: Annotated[list[Observation], Field(min_length=3, max_length=MAX_ROWS)]
    coverage: Coverage = Coverage()
