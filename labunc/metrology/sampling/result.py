"""The keys of a sampling study's result."""

from labunc.metrology.rounding import significant
from labunc.metrology.sampling.study import Method
from labunc.metrology.schema import Figure, Figures, Interval, Result


class Components(Figures):
    mean: float
    s_between: float
    s_sampling: float
    s_analysis: float
    s_measurement: float
    share_sampling: Figure  # of the measurement variance
    share_measurement: Figure  # of the total variance


class Linear(Components):
    U_sampling_percent: Figure
    U_analysis_percent: Figure
    U_measurement_percent: Figure


class Logarithmic(Components):
    geometric_mean: float
    factor_sampling: Figure
    factor_analysis: Figure
    factor_measurement: Figure


class Outlier(Figures):
    name: str
    between_targets: bool
    sampling: bool
    analysis: bool


class VarianceRatio(Figures):
    component: str
    methods: tuple[Method, Method]  # the one with the larger variance first
    F: Figure
    F_critical: float


class Plan(Figures):
    """The uncertainty of the mean of some samples, each analysed some times. It includes the bias term."""

    samples: int
    analyses: int
    U: Figure
    U_percent: Figure
    factor: Figure


class SamplingResult(Result):
    k: float
    balanced: bool
    classical: Linear
    robust: Linear
    range: Linear | None
    log: Logarithmic | None
    intervals: dict[str, Interval]
    outliers: list[Outlier]
    variance_ratios: list[VarianceRatio]
    skewness: Figure
    recommended: Method
    reason: str
    method: Method
    u_bias: Figure
    fit_for_purpose: bool | None
    plans: list[Plan]

    @property
    def adopted(self) -> Components:
        components: Components = getattr(self, self.method)
        return components

    def summary(self) -> str:
        single = self.plans[0]
        if single.factor is not None:
            return f"Uncertainty factor {single.factor:.3g}"
        if single.U_percent is not None:
            return f"U = {significant(single.U_percent, 2)} %"
        return "U is too large to state" if single.U is None else f"U = {significant(single.U, 2)}"
