"""Implicit equations, solved for many trials at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array, Mask
from labunc.metrology.expressions.series import Series
from labunc.metrology.expressions.tape import Tape, Value

MAX_ITERATIONS = 100
MAX_HALVINGS = 20
# Newton's method doubles the correct digits at each step, so after one this small only rounding is left.
LAST_STEP = 1e-9


@dataclass(frozen=True)
class System:
    """Equations that share unknowns, and so must be solved together."""

    tape: Tape
    unknowns: list[int]
    residuals: list[int]

    def solve(self, variables: Mapping[int, Value], start: Array, size: int, rest: Sequence[Value] = ()) -> Array:
        """A damped Newton iteration. One row for each unknown, with NaN in the trials that have no solution."""
        solution = np.full((len(start), size), np.nan)
        roots = np.repeat(start[:, None], size, axis=1)
        floor = 1e-4 * np.abs(start)[:, None]  # lets a root at 0 be recognised
        unsolved = np.arange(size)
        with np.errstate(all="ignore"):
            for _ in range(MAX_ITERATIONS):
                residuals, jacobian = self.linearised(variables, roots, rest)
                inverse = _inverses(jacobian)
                step = _applied(inverse, residuals)
                done = np.asarray((np.abs(step) <= LAST_STEP * np.abs(roots)).all(axis=0))
                if not done.all():
                    length = self._step_length(variables, roots, step, inverse, ~done, rest)
                    # A step that no longer helps has met rounding if it is tiny, and has found no root otherwise.
                    done |= (length == 0) & (np.abs(step) <= LAST_STEP * (np.abs(roots) + floor)).all(axis=0)
                    step = np.where(done, step, step * length)
                roots = roots - step
                solution[:, unsolved[done]] = roots[:, done]
                going = ~done & np.isfinite(roots).all(axis=0) & step.any(axis=0)
                if not going.any():
                    break
                variables, roots, unsolved = _subset(variables, going), roots[:, going], unsolved[going]
        return solution

    def linearised(
        self, variables: Mapping[int, Value], roots: Array, rest: Sequence[Value] = ()
    ) -> tuple[Array, Array]:
        """The residuals by equation and trial, and their derivatives by equation, unknown and trial."""
        seeds = np.eye(len(self.unknowns))[:, :, None]
        moving = {slot: Series([root, seed]) for slot, root, seed in zip(self.unknowns, roots, seeds, strict=True)}
        residuals = self.tape.run({**variables, **moving}, self.residuals, rest)
        slopes = [np.broadcast_to(residual.terms[1], roots.shape) for residual in residuals]
        return np.array([residual.terms[0] for residual in residuals]), np.array(slopes)

    def differentiated(
        self, inputs: Mapping[int, Series], trials: Mapping[int, Value], roots: Array, rest: Sequence[Value]
    ) -> dict[int, Series]:
        """The unknowns to first order in each trial, by the implicit function theorem."""
        held = self.tape.run({**inputs, **dict(zip(self.unknowns, roots, strict=True))}, self.residuals, rest)
        pushes = np.array(
            [np.broadcast_to(r.terms[1] if isinstance(r, Series) else 0.0, (len(inputs), roots.shape[1])) for r in held]
        )
        slopes = -np.einsum("ijn,jkn->ikn", _inverses(self.linearised(trials, roots, rest)[1]), pushes)
        return {slot: Series([root, slope]) for slot, root, slope in zip(self.unknowns, roots, slopes, strict=True)}

    def _step_length(
        self,
        variables: Mapping[int, Value],
        roots: Array,
        step: Array,
        inverse: Array,
        searching: Mask,
        rest: Sequence[Value],
    ) -> Array:
        """The largest of 1, ½, ¼ … of the step after which the next one is shorter; 0 if there is none."""
        length = np.zeros(roots.shape[1])
        scale = np.abs(roots) + np.abs(step) + np.finfo(float).tiny
        before = np.abs(step / scale).max(axis=0)
        trials = np.flatnonzero(searching & np.isfinite(before))
        for halvings in range(MAX_HALVINGS):
            if not len(trials):
                break
            tried = roots[:, trials] - step[:, trials] / 2**halvings
            point = {**_subset(variables, trials), **dict(zip(self.unknowns, tried, strict=True))}
            following = _applied(inverse[:, :, trials], np.array(self.tape.run(point, self.residuals, rest)))
            shorter = np.abs(following / scale[:, trials]).max(axis=0) < before[trials]
            length[trials[shorter]] = 0.5**halvings
            trials = trials[~shorter]
        return length


def independent_systems(tape: Tape, unknowns: Sequence[int], residuals: Sequence[int]) -> list[System]:
    everything = sum(1 << unknown for unknown in unknowns)
    merged: list[tuple[int, list[int]]] = []
    for residual in residuals:
        uses, members = tape.support[residual] & everything, [residual]
        for other in [other for other in merged if other[0] & uses]:
            merged.remove(other)
            uses, members = uses | other[0], other[1] + members
        merged.append((uses, members))
    return [System(tape, [slot for slot in unknowns if uses >> slot & 1], members) for uses, members in merged]


def _subset(variables: Mapping[int, Value], trials: np.ndarray) -> dict[int, Value]:
    return {slot: value[trials] if isinstance(value, np.ndarray) else value for slot, value in variables.items()}


def _applied(matrices: Array, vectors: Array) -> Array:
    products: Array = np.einsum("ijn,jn->in", matrices, vectors)
    return products


def _inverses(matrices: Array) -> Array:
    """The inverse for each trial, or NaN where there is none."""
    if len(matrices) == 1:
        return 1 / matrices
    stacked = np.moveaxis(matrices, 2, 0)
    regular = np.isfinite(np.linalg.slogdet(stacked).logabsdet)
    inverses = np.full_like(stacked, np.nan)
    inverses[regular] = np.linalg.inv(stacked[regular])
    return np.moveaxis(inverses, 0, 2)
