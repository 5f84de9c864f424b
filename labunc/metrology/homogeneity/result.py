"""The keys of a homogeneity study's result."""

from labunc.metrology.rounding import significant
from labunc.metrology.schema import Figure, Figures, Interval, Result


class Classical(Figures):
    mean: float
    ms_between: float
    ms_within: float
    s_between: float
    s_within: float
    u_hidden: float


class Posterior(Figures):
    mean: float
    sd: float
    median: float
    interval: Interval
    shortest: Interval
    x: list[float]
    density: list[float]


class Posteriors(Figures):
    mu: Posterior
    tau: Posterior
    sigma: Posterior


class HomogeneityResult(Result):
    classical: Classical
    criterion: Figure
    sufficient: bool | None
    bayes: Posteriors | None
    probability: float
    unit: str | None

    def summary(self) -> str:
        verdict = {True: "Homogeneous enough: ", False: "Not homogeneous enough: ", None: ""}[self.sufficient]
        return f"{verdict}s between items = {significant(self.classical.s_between, 2)} {self.unit or ''}".rstrip()
