"""The simpler methods that laboratories use beside the GUM's."""

import math

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.budget.gum import combine, combined_variance
from labunc.metrology.budget.measurement import Measurement
from labunc.metrology.budget.result import Estimate, Gum
from labunc.metrology.budget.sources import LARGEST_U
from labunc.metrology.coverage import coverage_factor


def _estimate(value: float, u: float, k: float) -> Estimate | None:
    return Estimate(u=u, interval=(value - k * u, value + k * u)) if math.isfinite(value + k * u) else None


def kragten(measurement: Measurement, gum: Gum, differences: Array) -> Estimate | None:
    """The spreadsheet method: `differences` are the output's changes when each input in turn is raised by its u."""
    if not (np.abs(differences) < LARGEST_U).all():
        return None
    return _estimate(gum.value, math.sqrt(combined_variance(differences, measurement.r)), gum.k)


def relative_method(measurement: Measurement, output: int, gum: Gum) -> Estimate | None:
    """Relative uncertainties in quadrature."""
    behind = [measurement.quantities[i] for i in measurement.uncertain_behind(measurement.model.outputs[output])]
    if not gum.value or not all(quantity.value for quantity in behind):
        return None
    return _estimate(gum.value, abs(gum.value) * math.hypot(*(q.u / q.value for q in behind)), gum.k)


def bayesian_type_a(measurement: Measurement, output: int, gum: Gum) -> Estimate | None:
    """Each t source counts with the standard deviation of its t distribution, so k needs no degrees of freedom."""
    sources, behind = measurement.sources, measurement.uncertain_behind(measurement.model.outputs[output])
    widened = sources.u.copy()
    for row, component in enumerate(sources.components):
        if component.distribution == "t" and component.u and sources.owners[row] in behind:
            if component.dof <= 2:
                return None
            widened[row] *= math.sqrt(component.dof / (component.dof - 2))
    return _estimate(gum.value, combine(measurement, output, widened).u, coverage_factor(measurement.study.coverage))
