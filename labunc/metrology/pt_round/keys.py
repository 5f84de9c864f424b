"""The keys of a proficiency-testing round, and of its result."""

from typing import Annotated, Literal

from pydantic import Field

from labunc.metrology.conformity.study import Reading
from labunc.metrology.schema import (
    MAX_ROWS,
    Coverage,
    Figure,
    Figures,
    Keys,
    Label,
    Measured,
    Result,
    Size,
    Spread,
    Study,
)

Signal = Literal["satisfactory", "warning", "action"]


class Claim(Keys):
    U: Spread | None = None
    k: Annotated[Measured, Field(gt=0)] | None = None

    @property
    def u(self) -> float | None:
        return None if self.U is None else self.U / (self.k or 2)


class Participant(Claim):
    name: Label
    value: Reading


class Assigned(Claim):
    value: Measured


class RoundStudy(Study):
    results: Annotated[list[Participant], Field(min_length=1, max_length=MAX_ROWS)]
    assigned: Assigned | None = None
    sigma_pt: Size | None = None
    coverage: Coverage = Coverage()


class Robust(Figures):
    mean: float
    s: float


class AssignedValue(Figures):
    value: float
    u: float
    U: float


class Scores(Figures):
    name: str
    z: Figure = None
    z_prime: Figure = None
    zeta: Figure = None
    En: Figure = None
    signal: Signal | None = None


class RoundResult(Result):
    robust: Robust | None
    assigned: AssignedValue
    sigma_pt: float
    uses_z_prime: bool
    scores: list[Scores]

    def summary(self) -> str:
        signals = [row.signal for row in self.scores if row.signal]
        return (
            f"{signals.count('satisfactory')} of {len(signals)} satisfactory, {signals.count('warning')} warning, "
            f"{signals.count('action')} action"
        )
