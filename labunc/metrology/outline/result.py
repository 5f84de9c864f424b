"""The keys of an outline study's result."""

from labunc.metrology.schema import Figure, Figures, Result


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
