"""The keys of a risk study's result."""

from pydantic import Field

from labunc.metrology.rounding import significant
from labunc.metrology.schema import Figure, Figures, Result


class Risks(Figures):
    consumer: float
    producer: float
    acceptance_lower: Figure
    acceptance_upper: Figure
    guard_band: Figure = None  # inward is positive


class Specific(Figures):
    name: str
    probability: float


class FittedPrior(Figures):
    mean: float
    sd: float
    conforming: float
    x: list[float]
    density: list[float]


class RiskResult(Result):
    overall: Risks = Field(alias="global")
    specific: list[Specific]
    target: Risks | None
    curve: list[Risks]
    prior: FittedPrior

    def summary(self) -> str:
        consumer, producer = (significant(100 * risk, 2) for risk in (self.overall.consumer, self.overall.producer))
        return f"Consumer's risk {consumer} %, producer's risk {producer} %"
