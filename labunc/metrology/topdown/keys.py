"""The keys of a top-down study, and of its result."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.rounding import significant
from labunc.metrology.schema import (
    Coverage,
    Figure,
    Figures,
    Flag,
    Keys,
    Label,
    Measured,
    Origin,
    Result,
    Spread,
    Study,
    Whole,
)

Count = Annotated[Whole, Field(ge=1, le=10**9)]
Treatment = Literal["corrected", "RSSu", "RSSU", "SUMU", "SUMU_max", "U_e"]


class WithinLab(Keys):
    name: Label
    s: Spread | None = None
    readings: Annotated[list[Measured], Field(min_length=2, max_length=10_000)] | None = None
    duplicates: Annotated[list[tuple[Measured, Measured]], Field(min_length=1, max_length=10_000)] | None = None


class Reference(Keys):
    name: Label
    reference: Measured
    result: Measured
    u_reference: Spread | None = None
    s_R: Spread | None = None
    participants: Count | None = None
    s: Spread | None = None
    n: Count | None = None
    origin: Origin | None = None


class Round(Keys):
    name: Label
    participants: Annotated[Count, Field(ge=2)]
    s_R: Spread
    origin: Origin | None = None


class TopdownStudy(Study):
    relative: Flag = False
    within_lab: Annotated[list[WithinLab], Field(max_length=50)] = []
    references: Annotated[list[Reference], Field(max_length=1000)] = []
    rounds: Annotated[list[Round], Field(max_length=1000)] = []
    treatment: Treatment | None = None
    coverage: Coverage = Coverage()


class Part(Figures):
    name: str
    u: float


class Deviation(Part):
    bias: float


class Bias(Figures):
    value: float
    rms: float
    u: float
    significant: bool


class Treatments(Figures):
    corrected: float
    RSSu: float
    RSSU: float
    SUMU_plus: float
    SUMU_minus: float
    SUMU_max: float
    U_e: float


class Pooled(Figures):
    s_R: float
    U: float
    dof: int


class TopdownResult(Result):
    k: float
    unit: str | None  # of every figure
    within_lab: list[Part]
    references: list[Deviation]
    u_within_lab: Figure
    u_bias: Figure
    u: Figure
    U: Figure
    bias: Bias | None
    treatments: Treatments | None
    pooled: Pooled | None
    adopted: tuple[float, float]  # U below a result, and above it

    def summary(self) -> str:
        below, above = (significant(side, 2) for side in self.adopted)
        return f"U = {below if below == above else f'+{above}, −{below}'} {self.unit or ''}".rstrip()
