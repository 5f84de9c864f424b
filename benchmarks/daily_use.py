"""python -m benchmarks.daily_use"""

import numpy as np

from benchmarks.measuring import median_seconds, show
from labunc.examples import examples
from labunc.metrology.budget.evaluation import first_order
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.routine import apply_budget
from labunc.metrology.kinds import parse_study
from labunc.presentation.writers.spreadsheet import xlsx_bytes
from labunc.tables.layouts.routine import routine_table
from labunc.tables.reader import read_table

ROWS = 10_000


def routine_samples() -> None:
    study = parse_study(examples()["budget-heat-of-combustion"].study)
    values = np.random.default_rng(1).uniform([0.4, 2], [0.9, 3], (ROWS, 2))
    content = "\n".join(
        ["Sample,g,t", *(f"S{n},{mass:.4f},{rise:.4f}" for n, (mass, rise) in enumerate(values))]
    ).encode()

    def from_file_to_workbook() -> bytes:
        applied = apply_budget(study, read_table(content, routine_table(study)).study_keys()["inputs"])
        return xlsx_bytes({"Results": [list(vars(row[0]).values()) for row in applied]})

    contenders = {
        "100 budgets, one at a time": lambda: [first_order(Measurement(study)) for _ in range(100)],
        f"{ROWS:,} rows: read, apply and export": from_file_to_workbook,
    }
    show("A budget applied to routine samples", median_seconds(contenders, 3))


if __name__ == "__main__":
    routine_samples()
