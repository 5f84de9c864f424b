"""The keys of a top-down study."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.schema import (
    Count,
    Coverage,
    Flag,
    Keys,
    Label,
    Measured,
    Origin,
    Spread,
    Study,
)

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
