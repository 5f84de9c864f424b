"""The distribution of true values, as a map to and from normal scores. Integrals are taken over the scores."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array
from labunc.metrology.budget.shapes import Gamma
from labunc.metrology.errors import StudyError
from labunc.metrology.risk.study import Prior

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
GAMMA_REACH = 37  # beyond this score its tail is smaller than any double


class Population:
    def __init__(self, prior: Prior) -> None:
        self.name = prior.distribution
        self.centre, self.spread = _parameters(prior)  # of the logarithm, for a lognormal one
        self.mean, self.sd = self.centre, self.spread
        if self.name == "lognormal":
            self.mean = math.exp(self.centre + self.spread**2 / 2)
            self.sd = self.mean * math.sqrt(math.expm1(self.spread**2))

    def values(self, scores: Array) -> Array:
        if self.name == "gamma":
            return np.maximum(
                self.mean + Gamma(self.mean, self.sd).quantile(np.clip(scores, -GAMMA_REACH, GAMMA_REACH)), 0
            )
        linear = self.centre + self.spread * scores
        return np.exp(np.minimum(linear, 300)) if self.name == "lognormal" else linear

    def scores(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            if self.name == "gamma":
                form, x = (self.mean / self.sd) ** 2, np.maximum(values, 0) * self.mean / self.sd**2
                return np.where(
                    x < form, special.ndtri(special.gammainc(form, x)), -special.ndtri(special.gammaincc(form, x))
                )
            return ((np.log(np.maximum(values, 0)) if self.name == "lognormal" else values) - self.centre) / self.spread

    def quadrature(self, turns: Sequence[float], reach: tuple[float, float] = (-9, 9)) -> tuple[Array, Array]:
        """Scores, and the logarithms of their weights.

        No piece crosses a value in `turns`, where the integrand changes fast.
        """
        edges = np.unique(np.clip(np.append(self.scores(np.array(turns, float)), np.linspace(*reach, 73)), *reach))
        middles, halves = (edges[1:] + edges[:-1])[:, None] / 2, np.diff(edges)[:, None] / 2
        scores = (middles + halves * NODES).ravel()
        return scores, np.log((halves * WEIGHTS).ravel()) - scores**2 / 2 - math.log(2 * math.pi) / 2


def _parameters(prior: Prior) -> tuple[float, float]:
    """Fitted by the mean and standard deviation of the data, or of their logarithms."""
    is_log, given = (
        prior.distribution == "lognormal",
        {key for key, value in prior if value is not None} - {"distribution"},
    )
    if given == {"data"}:
        data = np.array(prior.data)
        if len(data) < 3 or not np.ptp(data):
            raise StudyError("prior.data", "Fitting needs at least 3 results that are not all the same.")
        if prior.distribution != "normal" and data.min() <= 0:
            raise StudyError("prior.data", f"A {prior.distribution} distribution needs every result to be above 0.")
        data = np.log(data) if is_log else data
        return float(data.mean()), float(data.std(ddof=1))
    keys = ("mu", "sigma") if is_log else ("mean", "sd")
    if given != set(keys):
        raise StudyError("prior", f"A {prior.distribution} prior needs either {keys[0]} and {keys[1]}, or data.")
    if prior.distribution == "gamma" and (prior.mean or 0) <= 0:
        raise StudyError("prior.mean", "A gamma distribution needs a mean above 0.")
    return getattr(prior, keys[0]), getattr(prior, keys[1])
