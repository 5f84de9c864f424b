"""Apply a budget to many routine samples at once, by the GUM. Sizes that follow a value are evaluated at each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.gum import combine_cases
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.sources import LARGEST_U, correction_at, resized
from labunc.metrology.budget.study import BudgetStudy
from labunc.metrology.errors import StudyError, did_you_mean
from labunc.metrology.rounding import statement
from labunc.metrology.schema import MAX_ROWS, limits_of

# Each row has its own correlation matrix, so more inputs allow fewer rows at a time.
NUMBERS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Applied:
    """One output of one sample. Without a value, the remark says why."""

    output: str
    unit: str | None
    value: float | None = None
    u: float | None = None
    k: float | None = None
    U: float | None = None
    statement: str = ""
    remark: str = ""


def apply_budget(study: BudgetStudy, columns: Mapping[str, Sequence[float]]) -> list[list[Applied]]:
    """`columns` holds the values of the inputs that vary. The result is by sample and output."""
    measurement = Measurement(study)
    for name in columns:
        if name not in measurement.names:
            raise StudyError(
                f"inputs.{name}", f"{name} is not an input of this budget.{did_you_mean(name, measurement.names)}"
            )
        if measurement.model.unit_exponents >> measurement.names.index(name) & 1:
            raise StudyError(f"inputs.{name}", f"{name} is the exponent of a unit, so it cannot vary.")
    counts = {len(values) for values in columns.values()}
    if len(counts) != 1 or not 0 < min(counts) <= MAX_ROWS:
        raise StudyError(
            "inputs", f"Give at least one input, and the same number of values for each, up to {MAX_ROWS:,}."
        )
    readings = {measurement.names.index(name): np.array(values, float) for name, values in columns.items()}
    step = max(NUMBERS_AT_ONCE // len(measurement.names) ** 2, 1)
    with np.errstate(all="ignore"):
        blocks = (
            {index: values[first : first + step] for index, values in readings.items()}
            for first in range(0, min(counts), step)
        )
        return [row for block in blocks for row in _apply(measurement, block)]


def _apply(measurement: Measurement, readings: Mapping[int, Array]) -> list[list[Applied]]:
    count = len(next(iter(readings.values())))
    remarks: list[list[str]] = [[] for _ in range(count)]
    source_u = np.repeat(measurement.sources.u[:, None], count, axis=1)
    trials = {}

    def remark(where: np.ndarray, text: str) -> None:
        for row in np.flatnonzero(where):
            remarks[row].append(text)

    for index, values in readings.items():
        stated = measurement.study.inputs[index]
        trials[index] = values + sum(correction_at(source, values) for source in stated.sources)
        for position, source in enumerate(stated.sources):
            (row,) = measurement.sources.rows([index], [position])
            source_u[row] = resized(source, measurement.quantities[index].components[position], values)
            remark(
                ~((source_u[row] >= 0) & (source_u[row] <= LARGEST_U)),
                f"A source of {stated.name} has no valid size here.",
            )
            remark(source.is_outside_range(values), f"{stated.name} is outside its calibrated range.")
    is_sized = np.asarray(((source_u >= 0) & (source_u <= LARGEST_U)).all(axis=0))
    by_output = []
    for stated_output, target, (values, slopes) in zip(
        measurement.study.outputs, measurement.model.outputs, measurement.model.linearise(trials, count), strict=True
    ):
        u, _, k = combine_cases(measurement, slopes, np.where(is_sized, source_u, 0.0), measurement.sources.dof)
        lower, upper = limits_of(stated_output.bounds or (None, None))
        is_outside = (values < lower) | (values > upper)
        column = []
        for row, (value, row_u, row_k) in enumerate(zip(values.tolist(), u.tolist(), k.tolist(), strict=True)):
            notes = remarks[row] + [f"{target.name} is outside its bounds."] * bool(is_outside[row])
            if is_sized[row] and abs(value) + row_k * row_u < np.inf:
                notes += ["To first order there is no uncertainty; do not quote it."] * (not row_u)
                text = statement(target.name, value, row_k * row_u, target.unit)
                column.append(
                    Applied(target.name, target.unit, value, row_u, row_k, row_k * row_u, text, " ".join(notes))
                )
            else:
                column.append(
                    Applied(
                        target.name, target.unit, remark=" ".join(notes) or "The model is undefined at these values."
                    )
                )
        by_output.append(column)
    return [list(row) for row in zip(*by_output, strict=True)]
