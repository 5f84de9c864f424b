"""The bomb-calorimeter model, as each contender would have it written. Each gives its mean, u and both intervals."""

import math
from typing import Any

import numpy as np

# Each input's value, shape, size and degrees of freedom.
INPUTS = {
    "d_rep": (0, "t", 22.934863, 19),
    "d_repp": (0, "t", 5.109866, 6),
    "t": (2.6541, "triangular", 1e-4, None),
    "tp": (2.584, "triangular", 1e-4, None),
    "e1": (10, "uniform", 3, None),
    "e3": (50, "uniform", 5, None),
    "e1p": (10, "uniform", 3, None),
    "e2p": (50, "uniform", 5, None),
    "Q": (6318, "uniform", 2.148, None),
    "S": (3.5e-5, "normal", 3e-6, None),
}
MASSES, U_MASSES = (0.5872, 0.9765), (1.026e-4, 1.043e-4)  # fully correlated


def heat(x: dict[str, Any]) -> Any:
    energy_equivalent = (x["Q"] * x["gp"] + x["e1p"] + x["e2p"]) / x["tp"] + x["d_repp"]
    return (x["t"] * energy_equivalent - x["e1"] - 1385.3 * x["S"] * x["g"] - x["e3"]) / x["g"] + x["d_rep"]


def _draw(rng: np.random.Generator, size: int) -> np.ndarray:
    x = {}
    for name, (value, shape, width, dof) in INPUTS.items():
        if shape == "t":
            x[name] = value + width * rng.standard_t(dof, size)
        elif shape == "triangular":
            x[name] = rng.triangular(value - width, value, value + width, size)
        else:
            x[name] = (
                rng.normal(value, width, size) if shape == "normal" else rng.uniform(value - width, value + width, size)
            )
    balance = rng.standard_normal(size)
    x["g"], x["gp"] = (mass + u * balance for mass, u in zip(MASSES, U_MASSES, strict=True))
    return heat(x)


def _summary(values: np.ndarray) -> tuple[float, ...]:
    values.sort()
    covered = round(0.95 * len(values))
    low, shortest = (len(values) - covered) // 2, np.argmin(values[covered:] - values[:-covered])
    return values.mean(), values.std(ddof=1), *values[[low, low + covered, shortest, shortest + covered]]


def plain_numpy(trials: int) -> tuple[float, ...]:
    return _summary(_draw(np.random.default_rng(1), trials))


def numpy_in_blocks(trials: int) -> tuple[float, ...]:
    rng, values = np.random.default_rng(1), np.empty(trials)
    for block in np.split(values, trials // 50_000):
        block[:] = _draw(rng, len(block))
    return _summary(values)


def metrolopy_run(trials: int) -> tuple[float, ...]:
    import metrolopy as mp

    shapes = {"triangular": mp.TriangularDist, "uniform": mp.UniformDist}
    x = {
        name: mp.gummy(shapes[shape](value, half_width=width))
        if shape in shapes
        else mp.gummy(value, width, dof=dof or math.inf)
        for name, (value, shape, width, dof) in INPUTS.items()
    }
    balance = mp.gummy(0, 1)
    x["g"], x["gp"] = (mass + u * balance for mass, u in zip(MASSES, U_MASSES, strict=True))
    result = heat(x)
    result.sim(trials)
    return _summary(np.array(result.simdata))


def suncal_model() -> Any:
    import suncal

    # Suncal reads some of the names as SymPy's own.
    model = suncal.Model("y = (t*((q*gp + e1p + e2p)/tp + d_repp) - e1 - 1385.3*s*g - e3)/g + d_rep")
    for name, (value, shape, width, dof) in INPUTS.items():
        size = {"t": {"scale": width, "df": dof}, "normal": {"std": width}}.get(shape, {"a": width})
        model.var(name.lower()).measure(value).typeb(dist=shape, **size)
    for name, mass, u in zip(("g", "gp"), MASSES, U_MASSES, strict=True):
        model.var(name).measure(mass).typeb(std=u)
    model.variables.correlate("g", "gp", 1)
    return model


def suncal_run(trials: int) -> tuple[float, ...]:
    return _summary(np.array(suncal_model().monte_carlo(samples=trials).samples["y"]))
