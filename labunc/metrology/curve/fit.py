"""Least squares, by orthogonal factorisation on centred and scaled x. The normal equations would lose digits."""

import math

import numpy as np
from numpy.polynomial import Polynomial

from labunc.metrology.arrays import Array
from labunc.metrology.curve.study import CurveStudy
from labunc.metrology.errors import StudyError


def _all_or_none(values: list[float | None], what: str) -> Array | None:
    if all(value is None for value in values):
        return None
    if None in values:
        position = values.index(None)
        raise StudyError(
            f"points.{position}", f"Point {position + 1} has no {what}, and others have. Give it for all, or for none."
        )
    return np.array(values)


class Fit:
    def __init__(self, study: CurveStudy) -> None:
        points = study.points
        self.x, self.y = np.array([[point.x, point.y] for point in points]).T
        self.n = np.array([point.n or 1 for point in points], float)
        for position, point in enumerate(points):
            if point.s is not None and (point.u_y is not None or point.n is None):
                raise StudyError(f"points.{position}.s", f"Point {position + 1}: give either u_y, or both s and n.")
        self.u_y = _all_or_none(
            [p.u_y if p.s is None else p.s / math.sqrt(p.n or 1) for p in points], "uncertainty in y"
        )
        u_x = _all_or_none([point.u_x for point in points], "u_x")
        self.weights_name = study.weights or ("none" if self.u_y is None else "stated")
        self.powers = np.arange(0 if study.intercept else 1, study.degree + 1)
        self.dof = len(points) - len(self.powers)
        self._check_levels(study)
        self.centre = float(self.x.min() + self.x.max()) / 2 if study.intercept else 0.0
        self.scale = float(np.abs(self.x - self.centre).max())

        self.weights = self._weights()
        self.scaled, solver = self._solve(self.basis(self.x), self.y)
        if u_x is not None:
            solver = self._with_errors_in_x(study, u_x)
        self.residuals = self.y - self.at(self.x)
        if np.abs(self.residuals).max() <= 64 * math.ulp(float(np.abs(self.y).max())):
            self.residuals[:] = 0
        self.s = math.sqrt(np.sum(self.weights * self.residuals**2) / self.dof) if self.dof else math.nan
        # Each point's variance as it is stated, whatever weights were used; or else as the residuals show it.
        self.spreads = (
            self.s / np.sqrt(self.weights)
            if self.u_y is None
            else self.u_y
            if u_x is None
            else 1 / np.sqrt(self.weights)
        )
        # A root of the covariance matrix, which keeps every variance made from it positive.
        self.root: Array = np.linalg.qr((solver * self.spreads).T).R.T
        self.coefficient_dof = float(self.dof) if self.u_y is None else math.inf

    def _check_levels(self, study: CurveStudy) -> None:
        levels, needed = len(set(self.x.tolist()) - (set() if study.intercept else {0.0})), len(self.powers)
        if levels < needed:
            raise StudyError(
                "points", f"This curve needs points at {needed} different values of x or more, and has {levels}."
            )
        if self.dof < 1 and self.u_y is None:
            raise StudyError(
                "points", f"This curve needs at least {needed + 1} points, so that their scatter can be seen."
            )

    def _weights(self) -> Array:
        if self.weights_name == "stated":
            if self.u_y is None or not self.u_y.all():
                raise StudyError("weights", "Stated weights need an uncertainty in y above 0 for every point.")
            return 1 / self.u_y**2
        power = {"none": 0, "1/x": 1, "1/x^2": 2}[self.weights_name]
        if power and self.x.min() <= 0:
            raise StudyError(
                "weights",
                f"Weights of {self.weights_name} need every x above 0. Leave the blank out, or use other weights.",
            )
        weights: Array = self.n / self.x**power
        return weights

    def _solve(self, rows: Array, values: Array) -> tuple[Array, Array]:
        """The solution, and the matrix that takes any values to theirs."""
        roots = np.sqrt(self.weights)
        q, r = np.linalg.qr(rows * roots[:, None])
        if np.linalg.cond(r) > 1e12:
            raise StudyError(
                "points", "The points are too close together, or too unequal in weight, to fix this curve."
            )
        solver: Array = np.linalg.solve(r, q.T * roots)
        solution = solver @ values
        return solution + solver @ (values - rows @ solution), solver

    def _with_errors_in_x(self, study: CurveStudy, u_x: Array) -> Array:
        """Gauss–Newton, as in ISO/TS 28037, clause 7."""
        if study.degree != 1 or self.u_y is None or self.weights_name != "stated":
            raise StudyError(
                "points", "Uncertainties in x need a straight line, uncertainties in y, and stated weights."
            )
        for _ in range(500):
            slope, misses = self.scaled[-1] / self.scale, self.y - self.at(self.x)
            self.weights = 1 / (self.u_y**2 + (slope * u_x) ** 2)
            step, solver = self._solve(self.basis(self.x + slope * u_x**2 * self.weights * misses), misses)
            self.scaled = self.scaled + step
            if np.abs(step).max() <= 1e-14 * np.abs(self.scaled).max():
                return solver
        raise StudyError(
            "points", "The fit with uncertainties in x does not settle. They may be as large as the range of x."
        )

    def basis(self, x: Array) -> Array:
        rows: Array = ((x[:, None] - self.centre) / self.scale) ** self.powers
        return rows

    def at(self, x: Array) -> Array:
        return self.basis(x) @ self.scaled

    def polynomial(self) -> Polynomial:
        return Polynomial(
            np.append([0.0] * self.powers[0], self.scaled), domain=[self.centre - self.scale, self.centre + self.scale]
        )

    def u_line(self, x: Array) -> Array:
        sizes: Array = np.linalg.norm(self.basis(x) @ self.root, axis=1)
        return sizes

    def scatter(self, x: Array) -> Array:
        """The residual standard deviation of one response. Beyond the standards it is that of the nearest."""
        if self.weights_name == "stated":
            levels, level_of = np.unique(self.x, return_inverse=True)
            singles = np.bincount(level_of, np.sqrt(self.n / self.weights)) / np.bincount(level_of)
            return self.s * np.interp(x, levels, singles)
        power = {"none": 0, "1/x": 0.5, "1/x^2": 1}[self.weights_name]
        return self.s * np.where(x > 0, x, self.x.min()) ** power

    def to_plain(self) -> Array:
        """The matrix from the scaled coefficients to those of the powers of x."""
        return np.array(
            [
                [math.comb(j, i) * (-self.centre) ** (j - i) / self.scale**j if j >= i else 0.0 for j in self.powers]
                for i in self.powers
            ]
        )
