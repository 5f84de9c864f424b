"""The keys of a top-down study's result."""

from labunc.metrology.rounding import significant
from labunc.metrology.schema import (
    Figure,
    Figures,
    Result,
)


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
