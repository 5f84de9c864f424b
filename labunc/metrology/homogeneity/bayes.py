"""The model y = μ + B + ε, with B ~ N(0, τ²) and ε ~ N(0, σ²).

μ integrates out, so a grid over τ and σ needs no sampler.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.homogeneity.result import Posterior, Posteriors
from labunc.metrology.homogeneity.study import Item, Priors

NEGLIGIBLE = 25  # in the logarithm of the density
POINTS_DRAWN = 100


class _Model:
    """In units of the within-item standard deviation, about the grand mean."""

    def __init__(self, items: Sequence[Item], priors: Priors, origin: float, scale: float) -> None:
        counts = np.array([len(item.values) for item in items])
        means = np.array([np.mean(np.subtract(item.values, origin)) for item in items]) / scale
        self._dof = int(counts.sum()) - len(items)
        # Items with the same number of values enter through their count, mean and sum of squares.
        self._groups = [
            (n, len(same), same.mean(), np.sum((same - same.mean()) ** 2))
            for n in np.unique(counts)
            for same in [means[counts == n]]
        ]
        self._mean, self._variance = (priors.mean - origin) / scale, (priors.u_mean / scale) ** 2
        self._scales = priors.tau_scale / scale, priors.sigma_scale / scale

    def at(self, tau: Array, sigma: Array) -> tuple[Array, Array, Array]:
        """By τ and σ: the logarithm of the posterior density, and the mean and variance of μ given them."""
        tau = tau[:, None]
        weights = [1 / (tau**2 + sigma**2 / n) for n, *_ in self._groups]
        precision: Any = 1 / self._variance + sum(
            w * count for w, (_, count, _, _) in zip(weights, self._groups, strict=True)
        )
        centre: Any = (
            self._mean / self._variance
            + sum(w * count * mean for w, (_, count, mean, _) in zip(weights, self._groups, strict=True))
        ) / precision
        misfit = (
            (centre - self._mean) ** 2 / self._variance
            + self._dof * (2 * np.log(sigma) + 1 / sigma**2)
            + np.log(precision)
        )
        for w, (_, count, mean, squares) in zip(weights, self._groups, strict=True):
            misfit = misfit + w * (squares + count * (mean - centre) ** 2) - count * np.log(w)
        return (
            -misfit / 2 - np.log1p((tau / self._scales[0]) ** 2) - np.log1p((sigma / self._scales[1]) ** 2),
            centre,
            1 / precision,
        )


def posteriors(items: Sequence[Item], priors: Priors, origin: float, scale: float, probability: float) -> Posteriors:
    model, fine = _Model(items, priors, origin, scale), min(priors.tau_scale / scale, 1) / 30
    # Even in τ near 0 and in its logarithm further out. Each pass keeps the part that matters.
    spans = [(0.0, math.asinh(1e9 / fine)), (-20.0, 20.0)]
    for counts in ((200, 400), (200, 200), (720, 360)):
        t, s = (np.linspace(*span, count + 1) for span, count in zip(spans, counts, strict=True))
        tau, sigma = fine * np.sinh((t[1:] + t[:-1]) / 2), np.exp((s[1:] + s[:-1]) / 2)
        logarithm, centres, variances = model.at(tau, sigma)
        logarithm += np.log(np.diff(np.sinh(t)))[:, None] + np.log(sigma)
        kept = np.nonzero(logarithm > logarithm.max() - NEGLIGIBLE)
        spans = [
            (edges[max(found.min() - 1, 0)], edges[min(found.max() + 2, len(edges) - 1)])
            for edges, found in zip((t, s), kept, strict=True)
        ]
    masses = np.exp(logarithm - logarithm.max())
    masses /= masses.sum()

    mean = float(np.sum(masses * centres))
    sd = math.sqrt(np.sum(masses * (variances + (centres - mean) ** 2)))
    edges = mean + sd * np.sinh(np.linspace(-6, 6, 801)) / 3
    middles = (edges[1:] + edges[:-1])[:, None] / 2
    weight, centre, variance = (grid[4::9, 4::9].ravel() for grid in (masses, centres, variances))
    of_mu = np.sum(weight / np.sqrt(variance) * np.exp(-((middles - centre) ** 2) / variance / 2), axis=1) * np.diff(
        edges
    )
    return Posteriors(
        mu=_summary(origin + scale * edges, of_mu / of_mu.sum(), probability),
        tau=_summary(scale * fine * np.sinh(t), masses.sum(axis=1), probability),
        sigma=_summary(scale * np.exp(s), masses.sum(axis=0), probability),
    )


def _summary(edges: Array, masses: Array, probability: float) -> Posterior:
    middles, cumulative = (edges[1:] + edges[:-1]) / 2, np.append(0, np.cumsum(masses))
    mean = float(np.sum(masses * middles))
    low, median, high, first, last = np.interp(
        [(1 - probability) / 2, 0.5, (1 + probability) / 2, 1e-4, 0.998], cumulative, edges
    ).tolist()
    starts = np.linspace(1e-12, 1 - probability - 1e-12, 2001)
    lows, highs = np.interp(starts, cumulative, edges), np.interp(starts + probability, cumulative, edges)
    best, x = int(np.argmin(highs - lows)), np.linspace(first, last, POINTS_DRAWN)
    return Posterior(
        mean=mean,
        sd=math.sqrt(np.sum(masses * (middles - mean) ** 2)),
        median=median,
        interval=(low, high),
        shortest=(lows[best], highs[best]),
        x=x.tolist(),
        density=np.interp(x, middles, masses / np.maximum(np.diff(edges), 1e-300)).tolist(),
    )
