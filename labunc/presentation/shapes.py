"""Curves that the charts of several kinds draw."""

import math

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array

Pair = tuple[float, float]
Outline = tuple[list[float], list[float]]


def t_density(x: Array, centre: float, scale: float, dof: float = math.inf) -> list[float]:
    t = (x - centre) / scale
    if dof > 1e6:
        density = np.exp(-(t**2) / 2) / math.sqrt(2 * math.pi)
    else:
        density = (1 + t**2 / dof) ** (-(dof + 1) / 2) / (math.sqrt(dof) * special.beta(0.5, dof / 2))
    return list(map(float, density / scale))


def ellipse(centre: Pair, u: Pair, r: float, k: float) -> Outline:
    angle = np.linspace(0, 2 * math.pi, 121)
    return (centre[0] + k * u[0] * np.cos(angle)).tolist(), (
        centre[1] + k * u[1] * np.cos(angle - math.acos(r))
    ).tolist()


def rectangle(centre: Pair, u: Pair, k: float) -> Outline:
    return [centre[0] + k * u[0] * n for n in (-1, 1, 1, -1, -1)], [
        centre[1] + k * u[1] * n for n in (-1, -1, 1, 1, -1)
    ]
