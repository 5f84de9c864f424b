"""How the inputs hang together: stated correlations, and groups estimated from one sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.inputs import Quantity
from labunc.metrology.budget.study import BudgetStudy, Correlation
from labunc.metrology.errors import Problems, StudyError, did_you_mean, listing

ROUNDING = 1e-9


@dataclass(frozen=True)
class Group:
    members: list[int]
    sources: list[int]  # for each member, which of its sources came from the common sample
    r: Array  # between those sources
    dof: float
    simultaneous: int | None  # the number of readings, if the correlations were computed from them

    def source_u(self, quantities: Sequence[Quantity]) -> Array:
        return np.array([quantities[m].components[s].u for m, s in zip(self.members, self.sources, strict=True)])


class Dependence:
    def __init__(self, study: BudgetStudy, quantities: Sequence[Quantity]) -> None:
        self._quantities = quantities
        self._index = {quantity.name: index for index, quantity in enumerate(quantities)}
        self._stated: dict[frozenset[int], int] = {}
        self._r = np.eye(len(quantities))
        self.groups: list[Group] = []
        problems = Problems()
        for position, correlation in enumerate(study.correlations):
            with problems.gather():
                self._add_correlation(position, correlation)
        for position, names in enumerate(study.groups):
            with problems.gather():
                self.groups.append(self._group(f"groups.{position}", names))
        problems.refuse_if_any()
        self._check_possible(self.matrix(quantities), list(self._index), "correlations")

    def matrix(self, quantities: Sequence[Quantity]) -> Array:
        """The correlations of the inputs' whole uncertainties. The quantities may have had their sources resized."""
        r = self._r.copy()
        for group in self.groups:
            whole = np.array([quantities[member].u or 1.0 for member in group.members])
            part = group.source_u(quantities) / whole
            r[np.ix_(group.members, group.members)] = group.r * np.outer(part, part)
        exact = [not quantity.u for quantity in quantities]
        r[exact, :] = r[:, exact] = 0
        np.fill_diagonal(r, 1)
        return r

    def _indices(self, names: Sequence[str], field: str, place: str) -> list[int]:
        for name in names:
            if name not in self._index:
                raise StudyError(field, f"{place}: {name} is not an input.{did_you_mean(name, self._index)}")
        if len(set(names)) < len(names):
            raise StudyError(field, f"{place}: one input is named twice.")
        return [self._index[name] for name in names]

    def _add_correlation(self, position: int, correlation: Correlation) -> None:
        field, place = f"correlations.{position}", f"The correlation of {listing(correlation.between)}"
        a, b = self._indices(correlation.between, f"{field}.between", place)
        if self._stated.setdefault(frozenset((a, b)), position) != position:
            raise StudyError(f"{field}.between", f"{place} is given twice. Keep one.")
        if (correlation.r is None) == (correlation.covariance is None):
            raise StudyError(f"{field}.r", f"{place} needs either a coefficient r or a covariance.")
        r = correlation.r or 0.0
        if correlation.covariance:
            most = self._quantities[a].u * self._quantities[b].u
            if abs(correlation.covariance) > most * (1 + ROUNDING):
                cause = f"the covariance cannot be larger in size than {most:.6g}, the product of their uncertainties"
                raise StudyError(f"{field}.covariance", f"{place}: {cause}.")
            r = float(np.clip(correlation.covariance / most, -1, 1))
        self._r[a, b] = self._r[b, a] = r

    def _group(self, field: str, names: list[str]) -> Group:
        place = f"The group of {listing(names)}"
        members = self._indices(names, field, place)
        if taken := [self._quantities[m].name for group in self.groups for m in group.members if m in members]:
            raise StudyError(field, f"{place}: {taken[0]} is already in another group. Join the two groups.")
        sources = [_common_source(self._quantities[member], field, place) for member in members]
        shared = [self._quantities[m].components[s] for m, s in zip(members, sources, strict=True)]
        if len({(component.dof, component.distribution, len(component.readings or ())) for component in shared}) > 1:
            raise StudyError(
                field,
                f"{place}: inputs from one sample must all have the same number of readings, "
                "or all the same distribution and degrees of freedom.",
            )
        if shared[0].readings:
            if twice := [position for pair, position in self._stated.items() if pair <= set(members)]:
                cause = "the correlation is computed from their simultaneous readings. Remove the stated one"
                raise StudyError(f"correlations.{twice[0]}.r", f"{place}: {cause}.")
            readings = np.array([component.readings for component in shared])
            return Group(members, sources, _correlation_of(readings), shared[0].dof, readings.shape[1])
        # A stated r is between whole uncertainties, but all of the covariance comes from the common sample.
        scale = np.array([self._quantities[m].u / c.u if c.u else 0.0 for m, c in zip(members, shared, strict=True)])
        r = self._r[np.ix_(members, members)] * np.outer(scale, scale)
        np.fill_diagonal(r, 1)
        self._check_possible(r, names, field)
        return Group(members, sources, r, shared[0].dof, None)

    @staticmethod
    def _check_possible(r: Array, names: list[str], field: str) -> None:
        involved = correlated_indices(r)
        if not involved:
            return
        values, vectors = np.linalg.eigh(r[np.ix_(involved, involved)])
        if values[0] < -ROUNDING:
            at_fault = [
                names[index] for index, weight in zip(involved, vectors[:, 0], strict=True) if abs(weight) > 0.01
            ]
            raise StudyError(
                field,
                f"The correlations among {listing(at_fault)} cannot all hold at once: their matrix is not positive "
                "semi-definite. Check their signs, and that no correlated pair among them is left out.",
            )


def correlated_indices(r: Array) -> list[int]:
    return [int(index) for index in np.flatnonzero(np.count_nonzero(r, axis=1) > 1)]


def _common_source(quantity: Quantity, field: str, place: str) -> int:
    """The source that came from the group's sample: the readings, or else the one with degrees of freedom."""
    numbered = list(enumerate(quantity.components))
    candidates = (
        [position for position, component in numbered if component.readings]
        or [position for position, component in numbered if np.isfinite(component.dof)]
        or [position for position, _ in numbered]
    )
    if len(candidates) != 1:
        cause = "needs exactly one source from the common sample: its readings, or one with degrees of freedom"
        raise StudyError(field, f"{place}: {quantity.name} {cause}.")
    return candidates[0]


def _correlation_of(readings: Array) -> Array:
    shifted = readings - readings[:, :1]
    centred = shifted - shifted.mean(axis=1, keepdims=True)
    norms = np.linalg.norm(centred, axis=1, keepdims=True)
    directions = centred / np.where(norms > 0, norms, 1)
    r: Array = np.clip(directions @ directions.T, -1, 1)
    np.fill_diagonal(r, 1)
    return r
