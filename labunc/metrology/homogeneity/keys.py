"""The keys of a homogeneity study, and of its result."""

from typing import Annotated

from pydantic import Field

from labunc.metrology.rounding import significant
from labunc.metrology.schema import Coverage, Figure, Figures, Interval, Keys, Label, Measured, Result, Size, Study

Scale = Annotated[Measured, Field(gt=0)]


class Item(Keys):
    name: Label
    values: Annotated[list[Measured], Field(min_length=1, max_length=100)]


class Priors(Keys):
    mean: Measured
    u_mean: Scale
    tau_scale: Scale
    sigma_scale: Scale


class HomogeneityStudy(Study):
    items: Annotated[list[Item], Field(min_length=2, max_length=2000)]
    sigma_pt: Size | None = None
    priors: Priors | None = None
    coverage: Coverage = Coverage()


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
