"""The keys of a calibration curve's result."""

from labunc.metrology.schema import Figure, Figures, Interval, Result


class Valued(Figures):
    name: str
    value: float
    u: float


class Test(Figures):
    F: Figure
    p: float


class Homoscedasticity(Figures):
    chi2: float
    p: float


class Region(Figures):
    k_ellipse: float
    k_rectangle: float


class Band(Figures):
    x: list[float]
    y: list[float]
    u_line: list[float]
    u_prediction: list[Figure]


class Limits(Figures):
    detection: float
    quantification: float


class ReadOff(Valued):
    response: float
    dof: Figure
    k: float
    U: float
    statement: str
    u_line: float
    u_prediction: Figure
    u_kragten: Figure
    u_monte_carlo: Figure = None
    u_without_covariance: float


class Posterior(Figures):
    value: float
    u: Figure
    interval: Interval


class CurveResult(Result):
    equation: str
    weights: str
    coefficients: list[Valued]
    correlation: list[list[Figure]]
    dof: int
    coefficient_dof: Figure  # infinite where their covariance comes from stated uncertainties
    k: float
    probability: float
    s: Figure
    r2: Figure
    F: Figure
    chi2: Figure
    residuals: list[float]
    lack_of_fit: Test | None
    equal_variance: Homoscedasticity | None
    region: Region | None
    band: Band
    limits: Limits | None
    unknowns: list[ReadOff]
    at: list[Valued]
    bayes: Posterior | None
    seed: int | None = None

    def summary(self) -> str:
        return self.equation
