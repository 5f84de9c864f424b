"""The keys of a proficiency-testing round's result."""

from typing import Literal

from labunc.metrology.schema import (
    Figure,
    Figures,
    Result,
)

Signal = Literal["satisfactory", "warning", "action"]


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
