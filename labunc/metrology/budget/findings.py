"""What the methods' figures mean for the laboratory, as warnings."""

import math
from collections.abc import Iterator

import numpy as np

from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.result import Gum, MonteCarlo, OutputResult, Validation
from labunc.metrology.errors import listing
from labunc.metrology.rounding import interval_text, percent_text, significant
from labunc.metrology.schema import Caution


def corner_inputs(measurement: Measurement, output: int) -> list[str]:
    """The uncertain inputs that put abs, min or max exactly on its corner."""
    model = measurement.model
    behind = {index for slot in model.corners(model.outputs[output]) for index in model.inputs_behind(slot)}
    return [measurement.names[i] for i in measurement.uncertain_behind(model.outputs[output]) if i in behind]


def gum_findings(measurement: Measurement, gums: list[Gum]) -> Iterator[Caution]:
    for output, (target, gum) in enumerate(zip(measurement.model.outputs, gums, strict=True)):
        if not measurement.uncertain_behind(target):
            message = f"No input of {target.name} has an uncertainty. Add their sources."
            yield Caution(code="no_uncertainty", message=message)
        elif gum.u <= 1e-6 * max(row.nonlinearity or 0.0 for row in gum.budget):
            yield Caution(
                code="first_order_zero",
                message=f"To first order, the uncertainty of {target.name} vanishes: the model is flat at the inputs' "
                "values, or their effects cancel. Do not quote the GUM's u; use the Monte Carlo result.",
            )
        if cornered := corner_inputs(measurement, output):
            yield Caution(
                code="no_unique_slope",
                message=f"The model of {target.name} has a corner (abs, min or max) at the values of "
                f"{listing(cornered)}. The GUM's sensitivities are the mean of its two sides; prefer Monte Carlo.",
            )
    if pairs := _correlated_outside_groups(measurement):
        yield Caution(
            code="correlated_dof",
            message=f"Some correlated inputs have finite degrees of freedom: {listing(pairs)}. The Welch–Satterthwaite "
            "formula assumes that they are independent, so k may be off. If they come from one sample or one fit, make "
            "them a group; otherwise choose the degrees of freedom for correlated inputs.",
        )


def _correlated_outside_groups(measurement: Measurement) -> list[str]:
    coverage = measurement.study.coverage
    if coverage.dof == "correlated":
        return []
    apart = np.triu(measurement.r, 1)
    for group in measurement.dependence.groups:
        apart[np.ix_(group.members, group.members)] = 0
    quantities = measurement.quantities
    return [
        f"{quantities[a].name} with {quantities[b].name}"
        for a, b in zip(*np.nonzero(apart), strict=True)
        if math.isfinite(min(quantities[a].dof, quantities[b].dof))
    ]


def monte_carlo_findings(outputs: list[OutputResult], probability: float) -> Iterator[Caution]:
    for output in outputs:
        if not (output.monte_carlo and output.validation):
            return
        if not output.validation.valid:
            message = _not_validated(output, output.monte_carlo, output.validation, probability)
            yield Caution(code="gum_not_validated", message=message)
        if output.monte_carlo.u is None:
            yield Caution(
                code="moments_undefined",
                message=f"{output.name} rests on so few readings (2 degrees of freedom or less) that its distribution "
                "has no standard deviation. Monte Carlo gives its median and its interval, which are sound. "
                "More readings would give a u as well.",
            )
    run = outputs[0].monte_carlo
    if run and run.discarded_fraction:
        yield Caution(
            code="trials_discarded",
            message=f"{significant(100 * run.discarded_fraction, 2)} % of the Monte Carlo trials fell outside the "
            "bounds or where the model is undefined, and were left out. Its figures describe the rest. "
            "If that was not expected, check the inputs' distributions.",
        )
    if run and run.converged is False:
        yield Caution(
            code="not_converged",
            message=f"Monte Carlo stopped at its cap of {run.trials:,} trials before its figures were stable to the "
            "digits asked for. Ask for fewer digits; or, if the model divides by something that can be near 0, "
            "rely on the interval and not on u.",
        )


def _not_validated(output: OutputResult, run: MonteCarlo, validation: Validation, probability: float) -> str:
    gum, unit = output.gum, f" {output.unit}" if output.unit else ""
    width = run.interval[1] - run.interval[0]
    lower_gain, upper_gain = gum.interval[0] - run.interval[0], run.interval[1] - gum.interval[1]
    if abs(lower_gain + upper_gain) < abs(lower_gain - upper_gain):
        fault = "is off-centre"
    else:
        fault = "is too narrow" if width > 2 * gum.U else "is too wide"
    gap = max(validation.d_low, validation.d_high)
    # Enough digits to show the difference that is spoken of.
    digits = min(max(2, math.ceil(math.log10(max(width, gum.U) / 2 / gap)) + 1), 8)
    text = (
        f"The GUM interval for {output.name} {fault} here: "
        f"{interval_text(*gum.interval, output.unit, digits)}, against "
        f"{interval_text(*run.interval, output.unit, digits)} by Monte Carlo for {percent_text(probability)}. "
        "Their ends "
        f"differ by up to {significant(gap, 2)}{unit}, "
        f"and the tolerance is {significant(validation.tolerance, 1)}{unit}."
    )
    if gap - run.interval_error <= validation.tolerance:
        return f"{text} That is within the chance error of {run.trials:,} trials: run more before you judge."
    if lower_gain <= 0 and upper_gain <= 0:
        return f"{text} The GUM interval errs on the safe side."
    return f"{text} Quote the Monte Carlo interval."
