"""python -m benchmarks.tables"""

import csv
import io
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.measuring import median_seconds, show
from labunc.metrology import evaluate
from labunc.tables.studies import with_table


def duplicates(targets: int) -> bytes:
    """As a European spreadsheet saves them, with heavy tails so that the outlier tests have work."""
    rng = np.random.default_rng(1)
    values = 100 + 5 * rng.standard_t(4, (targets, 1)) + rng.standard_t(4, (targets, 4))
    rows = (f"T{n};" + ";".join(f"{value:.2f}" for value in row).replace(".", ",") for n, row in enumerate(values))
    return "\n".join(["Target;S1A1;S1A2;S2A1;S2A2", *rows]).encode()


def bare_reading(content: bytes) -> object:
    rows = list(csv.reader(io.StringIO(content.decode()), delimiter=";"))[1:]
    return np.array([[float(cell.replace(",", ".")) for cell in row[1:]] for row in rows]).var()


def read_and_evaluate(content: bytes) -> object:
    return evaluate(with_table({"format": 1, "kind": "sampling", "title": "Benchmark"}, content)[0])


def main() -> None:
    small, large = duplicates(10_000), duplicates(100_000)
    work = {"10,000 targets": partial(read_and_evaluate, small), "100,000 targets": partial(read_and_evaluate, large)}
    show("Read and evaluate", median_seconds(work | {"csv and float() alone, 10,000": partial(bare_reading, small)}, 5))
    for name, run in work.items():
        tracemalloc.start()
        run()
        print(f"  {name:<44} {tracemalloc.get_traced_memory()[1] / 1e6:9.1f} MB at most")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
