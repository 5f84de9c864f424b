"""A size: a number, a percentage of a value, or a formula in that value."""

import math
import re

import numpy as np

from labunc.metrology.arrays import Array
from labunc.metrology.errors import StudyError, listing
from labunc.metrology.expressions.compiler import evaluate_formula
from labunc.metrology.expressions.parser import parse_expression
from labunc.metrology.expressions.tree import ExpressionError, names_in

PERCENTAGE = re.compile(r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*%\s*")


def percentage_in(size: float | str | None) -> float | None:
    found = PERCENTAGE.fullmatch(size) if isinstance(size, str) and len(size) < 50 else None
    return float(found[1]) if found else None


def size_at(size: float | str, value: float, field: str, place: str) -> float:
    """The size in the value's own unit. `field` and `place` locate a refusal."""
    if not isinstance(size, str):
        amount = size
    elif (percentage := percentage_in(size)) is not None:
        amount = abs(value) * percentage / 100
    else:
        try:
            formula = parse_expression(size)
            if strangers := [name for name in names_in(formula) if name != "x"]:
                raise ExpressionError(
                    f"{listing(strangers)} is not known here. Give a number without its unit, a percentage such as 2%, "
                    "or a formula in which x stands for the value."
                )
            amount = float(evaluate_formula(formula, value))
        except ExpressionError as error:
            raise StudyError(field, f"{place}: {error}") from None
    if not math.isfinite(amount):
        raise StudyError(field, f"{place}: the formula has no finite value at x = {value:g}.")
    if amount < 0:
        raise StudyError(field, f"{place}: it comes to {amount:g}, and cannot be negative.")
    return amount


def sizes_at(size: float | str, values: Array) -> Array:
    """For a size that `size_at` has accepted at some value. The caller checks what comes out."""
    if not isinstance(size, str):
        return np.full(len(values), size)
    if (percentage := percentage_in(size)) is not None:
        return np.abs(values) * percentage / 100
    return np.broadcast_to(evaluate_formula(parse_expression(size), values), values.shape)
