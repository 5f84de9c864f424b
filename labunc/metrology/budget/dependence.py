"""How the inputs hang together: stated correlations, and groups estimated from one sample."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.inputs import Quantity, Sources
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


class Dependence:
    def __init__(self, study: BudgetStudy, quantities: Sequence[Quantity], sources: Sources) -> None:
        self._inputs, self._quantities, self._sources = study.inputs, quantities, sources
        self._shared: dict[tuple[int, int], list[tuple[int, int]]] = {}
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
        self.r = self.matrices(sources.u[:, None])[0]
        self._check_possible(self.r, list(self._index), "correlations")

    def matrices(self, source_u: Array) -> Array:
        """The correlations of the inputs' whole uncertainties, for each case of their sources' sizes."""
        u = self._sources.whole(source_u)
        shares = (source_u / np.where(u > 0, u, 1)[self._sources.owners]).T
        r = np.repeat(self._r[None], u.shape[1], axis=0)
        for (a, b), pairs in self._shared.items():
            r[:, a, b] = r[:, b, a] = sum(shares[:, first] * shares[:, second] for first, second in pairs)
        for group in self.groups:
            part = shares[:, self._sources.rows(group.members, group.sources)]
            rows, columns = np.ix_(group.members, group.members)
            r[:, rows, columns] = group.r * part[:, :, None] * part[:, None, :]
        r *= (u.T > 0)[:, :, None] & (u.T > 0)[:, None, :]
        r[:, range(len(u)), range(len(u))] = 1
        return np.clip(r, -1, 1)

    def unanswered(self) -> list[tuple[str, str]]:
        """Pairs of inputs that rest on one record, and of whose correlation nothing is said."""
        users: defaultdict[str, list[int]] = defaultdict(list)
        for index, stated in enumerate(self._inputs):
            links = [source.origin for source in stated.sources if source.origin and source.origin.record]
            for record in {record for link in links for record in (link.record or "", *link.rests_on)}:
                users[record].append(index)
        pairs = sorted({pair for indices in users.values() for pair in combinations(indices, 2)})
        return [(self._inputs[a].name, self._inputs[b].name) for a, b in pairs if frozenset((a, b)) not in self._stated]

    def shared_sources(self, first: str, second: str) -> list[tuple[int, int]]:
        """Their sources that are the same figure of the same record, paired."""

        def by_origin(index: int) -> dict[tuple[str, str | None], int]:
            links = enumerate(source.origin for source in self._inputs[index].sources)
            return {
                (link.record, link.part): self._sources.rows([index], [n])[0]
                for n, link in links
                if link and link.record
            }

        ours, theirs = by_origin(self._index[first]), by_origin(self._index[second])
        return [(row, theirs[origin]) for origin, row in ours.items() if origin in theirs]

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
        if (correlation.r is not None) + (correlation.covariance is not None) + correlation.shared != 1:
            raise StudyError(f"{field}.r", f"{place} needs either a coefficient r or a covariance.")
        if correlation.shared:
            self._shared[a, b] = self.shared_sources(*correlation.between)
            if not self._shared[a, b]:
                raise StudyError(
                    f"{field}.shared", f"{place}: they have no source from one record. Give a coefficient r."
                )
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
