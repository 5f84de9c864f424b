"""The units at a model's two ends: those stated for inputs and outputs, and whether the equations deliver them."""

import math

from labunc.metrology.budget.study import BudgetStudy
from labunc.metrology.errors import Problems, StudyError
from labunc.metrology.expressions.compiler import Compiler
from labunc.metrology.expressions.terms import Term
from labunc.metrology.expressions.tree import ExpressionError
from labunc.metrology.schema import Caution
from labunc.metrology.units.algebra import PLAIN, Unit
from labunc.metrology.units.reading import read_unit
from labunc.metrology.units.symbols import TEMPERATURE, UnitError


def stated_units(study: BudgetStudy) -> tuple[dict[str, Unit], dict[str, Unit | None]]:
    """The inputs' units and the outputs', by name. An output without one takes what its equation gives."""
    problems = Problems()

    def read(text: str | None, field: str, place: str) -> Unit:
        try:
            return read_unit(text if study.units == "convert" else None)
        except UnitError as error:
            problems.add(field, f"{place}: {error}")
            return PLAIN

    inputs = {row.name: read(row.unit, f"inputs.{row.name}.unit", f"The unit of {row.name}") for row in study.inputs}
    outputs = {
        row.name: read(text, f"outputs.{row.name}.unit", f"The unit of {row.name}") if text.strip() else None
        for row in study.outputs
        for text in [row.unit or study.unit or ""]
    }
    problems.refuse_if_any()
    return inputs, outputs


def output_term(compiler: Compiler, name: str, stated: Unit | None) -> Term:
    term = compiler.named[name]
    natural = term.unit.simplified() if term.unit.dimension else PLAIN
    unit = natural if stated is None else stated
    if unit.dimension != term.unit.dimension:
        given = f"in {natural}" if natural.powers else "as a plain number"
        raise StudyError(
            f"outputs.{name}.unit",
            f"The equations give {name} {given}, which cannot be converted to {str(unit) or 'a plain number'}. "
            "Check the units of the inputs; or, for an empirical formula, treat the units as labels.",
        )
    if term.celsius and unit.has_kelvin:
        compiler.not_shifted(term.celsius, f"goes into {name}, in {unit},")
    elif unit.dimension == TEMPERATURE and unit.has_celsius and term.unit.has_kelvin and not term.unit.has_celsius:
        compiler.cautions[
            f"{name} is computed in K and stated in °C without subtracting 273.15. That is right for a temperature "
            "difference. For an absolute temperature, state it in K."
        ] = "celsius_not_shifted"
    try:
        return compiler.converted(term, unit)
    except ExpressionError as error:
        raise StudyError(f"outputs.{name}.unit", f"Output {name}: {error}") from None


def doubled_conversion(compiler: Compiler) -> list[Caution]:
    """Formulas copied from a method often convert by hand (× 100 for %), and the units then convert again."""
    return [
        Caution(
            code="check_units",
            message=f"The model holds the number {literal:g}, and the units were converted by that factor too. "
            "If it is there to convert units, it now counts twice: take it out (100 % is 1), "
            "or treat the units as labels.",
        )
        for literal in sorted(compiler.literals)
        if literal > 0 and not 0.09 < literal < 11
        if any(math.isclose(literal, factor) or math.isclose(literal, 1 / factor) for factor in compiler.conversions)
    ]
