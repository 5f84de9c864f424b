"""The keys of a precision study's result."""

from labunc.metrology.rounding import significant
from labunc.metrology.schema import Figure, Figures, Result


class Effect(Figures):
    name: str
    ss: float
    dof: int
    ms: float
    F: Figure = None
    p: Figure = None
    F_critical: Figure = None
    s: float  # its variance component's root


class CellResult(Figures):
    name: str
    n: int
    mean: float
    s: Figure
    h: Figure
    k: Figure
    grubbs: str  # "straggler" at 5 %, "outlier" at 1 %, or nothing
    cochran: str


class PrecisionResult(Result):
    mean: float
    anova: list[Effect]
    s_repeatability: float
    s_total: float
    dof_total: Figure
    repeatability_limit: float
    total_limit: float
    cells: list[CellResult]
    h_critical: list[float]  # Mandel's, at 5 % and 1 %
    k_critical: list[float]
    unit: str | None

    def summary(self) -> str:
        return (
            f"s = {significant(self.s_total, 2)} {self.unit or ''}".rstrip()
            + f", of which repeatability {significant(self.s_repeatability, 2)}"
        )
