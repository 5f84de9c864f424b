"""Curves that the charts of several kinds draw."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean

import numpy as np
from scipy import special

from labunc.metrology.arrays import Array
from labunc.presentation.charts import Area, Axis, Chart, Colour, Line, Points, Series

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


def box_plot(groups: Sequence[Sequence[float]]) -> list[Series]:
    """A box for each group, at x = 0, 1, 2 … The whiskers reach the last value within 1.5 box lengths."""
    series: list[Series] = []
    for at, group in enumerate(groups):
        values = np.array(group)
        low, middle, high = np.percentile(values, [25, 50, 75]).tolist()
        inside = np.abs(values - (low + high) / 2) <= 2 * (high - low)
        left, right, least, most = (
            at - 0.2,
            at + 0.2,
            float(values[inside].min(initial=low)),
            float(values[inside].max(initial=high)),
        )
        x = [left, right, right, left, left, None, left, right, None, at, at, None, at, at]
        y = [low, low, high, high, low, None, middle, middle, None, least, low, None, high, most]
        beyond = np.unique(values[~inside]).tolist()
        series += [
            Area("", [left, right, right, left], [low, low, high, high]),
            Line("", x, y),
            Points("", [at] * len(beyond), beyond),
        ]
    return series


def grouped_values(groups: Mapping[str, Sequence[float]], x_title: str, y_title: str) -> Chart:
    values = [(float(at), value) for at, group in enumerate(groups.values()) for value in group]
    means = Points(
        "Mean",
        [float(at) for at in range(len(groups))],
        [fmean(group) for group in groups.values()],
        Colour.CONTRAST,
        crossed=True,
    )
    series = [Points("Result", [at for at, _ in values], [value for _, value in values]), means]
    return Chart("Every result, in its group.", series, Axis(x_title, list(groups)), Axis(y_title))


def coverage_regions(centre: Pair, u: Pair, r: float, k_ellipse: float, k_rectangle: float) -> list[Series]:
    return [
        Line(f"Ellipse, k = {k_ellipse:.2f}", *ellipse(centre, u, r, k_ellipse)),
        Line(f"Rectangle, k = {k_rectangle:.2f}", *rectangle(centre, u, k_rectangle), Colour.MUTED, dashed=True),
    ]


def density_area(name: str, x: Sequence[float], density: Sequence[float]) -> Area:
    return Area(name, [x[0], *x, x[-1]], [0, *density, 0])
