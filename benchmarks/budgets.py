"""python -m benchmarks.budgets"""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from typing import Any

from benchmarks import calorimeter
from benchmarks.measuring import median_seconds, peak_megabytes, show
from labunc.examples import examples
from labunc.metrology import evaluate
from labunc.metrology.budget.evaluation import first_order
from labunc.metrology.budget.gum import gum_framework
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.monte_carlo import Propagation
from labunc.metrology.kinds import parse_study
from labunc.metrology.progress import silent


def study(trials: int) -> dict[str, Any]:
    return examples()["budget-heat-of-combustion"].study | {"monte_carlo": {"trials": trials, "seed": 1}}


def monte_carlo_stage(trials: int) -> tuple[float, ...]:
    """From the document, so that setting up is counted here as it is for the peers."""
    measurement = Measurement(parse_study(study(trials)))
    run = Propagation(measurement, gum_framework(measurement)).run(silent, with_budget=False).outputs[0]
    return run.value, run.u, *run.interval, *run.shortest


def whole_evaluation(trials: int) -> object:
    return evaluate(study(trials))


def with_fifteen_inputs() -> dict[str, Any]:
    document = study(10**6)
    document["model"][0] += " + d_a + d_b"
    document["inputs"] += [
        {"name": name, "value": 0, "unit": "cal/g", "sources": [{"u": 1}]} for name in ("d_a", "d_b")
    ]
    return document


def wide_model(inputs: int) -> dict[str, Any]:
    shapes = [{}, {"distribution": "rectangular"}, {"distribution": "triangular"}, {"distribution": "t", "dof": 9}]
    return study(10**6) | {
        "model": ["y = " + " + ".join(f"x{n}*sqrt(x{n + 1})" for n in range(0, inputs, 2))],
        "outputs": [{"name": "y"}],
        "inputs": [{"name": f"x{n}", "value": 5, "sources": [{"u": 0.05, **shapes[n % 4]}]} for n in range(inputs)],
        "correlations": [{"between": ["x0", "x4"], "r": 0.5}],
    }


PEERS = {"MetroloPy": calorimeter.metrolopy_run, "Suncal": calorimeter.suncal_run}
PEERS = {name: run for name, run in PEERS.items() if find_spec(name.lower())}
LARGE = {"NumPy in blocks": calorimeter.numpy_in_blocks, "labunc, the whole evaluate": whole_evaluation}
MEMORY = {**LARGE, "plain NumPy": calorimeter.plain_numpy, **PEERS}


def main() -> None:
    stage = {"plain NumPy": calorimeter.plain_numpy, "labunc": monte_carlo_stage}
    for name, run in (stage | PEERS).items():
        print(f"{name:<12} mean, u and intervals:", *(f"{figure:.1f}" for figure in run(10**6)))
    show(
        "Monte Carlo stage, 10⁶ trials",
        median_seconds({n: partial(run, 10**6) for n, run in (stage | PEERS).items()}, 15),
    )
    show("10⁷ trials", median_seconds({name: partial(run, 10**7) for name, run in LARGE.items()}, 5))

    document = with_fifteen_inputs()
    previews = {"labunc, 15 inputs": lambda: first_order(Measurement(parse_study(document)))}
    if "Suncal" in PEERS:
        previews["Suncal, 12 inputs"] = lambda: calorimeter.suncal_model().calculate_gum()
    show("GUM preview", median_seconds(previews, 21))
    show("Every method on", median_seconds({f"{n} inputs": partial(evaluate, wide_model(n)) for n in (20, 200)}, 5))

    print("\nLargest resident size at 10⁷ trials, each in a process of its own")
    for name in MEMORY:
        subprocess.run([sys.executable, "-m", __spec__.name, name], check=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        MEMORY[sys.argv[1]](10**7)
        print(f"  {sys.argv[1]:<44} {peak_megabytes():9.0f} MB")
    else:
        main()
