"""The statement, and the verdict on the methods."""

from collections.abc import Iterator

from labunc.metrology.budget.result import BudgetResult, OutputResult
from labunc.metrology.budget.study import BudgetStudy
from labunc.metrology.errors import listing
from labunc.metrology.rounding import interval_text, percent_text, to_precision_of
from labunc.presentation.figures import degrees_of_freedom, figure, fixed, plain, with_unit
from labunc.presentation.sections import Notice, Statement

# A method whose u differs from the GUM's by more than this is part of the explanation.
TELLING = 0.01


def statement(study: BudgetStudy, result: BudgetResult, output: OutputResult) -> Statement:
    gum, probability = output.gum, percent_text(result.probability)
    if study.coverage.k:
        basis = f"k = {plain(gum.k)}, which covers {probability} of a normal distribution"
    else:
        dof = f"{degrees_of_freedom(gum.dof).text} effective degrees of freedom" if gum.dof else "a normal distribution"
        basis = f"k = {fixed(gum.k, 2).text}, for a coverage probability p = {probability} and {dof}"
    relative = f" U is {figure(100 * gum.U / abs(gum.value), 2).text} % of the value." if abs(gum.value) > gum.U else ""
    return Statement(output.statement, f"Expanded uncertainty by the GUM, with {basis}.{relative}")


def brief_statement(output: OutputResult) -> Statement:
    gum = output.gum
    u = with_unit(figure(gum.u, 4), output.unit)
    return Statement(output.statement, f"u = {u}, k = {fixed(gum.k, 2).text}, ν = {degrees_of_freedom(gum.dof).text}")


def verdicts(study: BudgetStudy, result: BudgetResult) -> Iterator[Notice]:
    for output in result.outputs:
        run, validation = output.monte_carlo, output.validation
        if not (run and validation):
            continue
        by_trials = (
            f"{with_unit(figure(run.u), output.unit)} by Monte Carlo"
            if run.u is not None
            else "has no Monte Carlo value"
        )
        text = (
            f"The standard uncertainty u is {with_unit(figure(output.gum.u, 4), output.unit)} by the GUM "
            f"and {by_trials}."
        )
        of = f" for {output.name}" if len(result.outputs) > 1 else ""
        if validation.valid:
            agreement = with_unit(figure(validation.tolerance, 1), output.unit)
            yield Notice(
                "good", f"Monte Carlo confirms the GUM interval{of}", f"{text} Their ends agree within {agreement}."
            )
            continue
        half_width = (run.interval[1] - run.interval[0]) / 2
        centre = with_unit(to_precision_of(run.median if run.value is None else run.value, half_width), output.unit)
        quoted = (
            f"By Monte Carlo, {output.name} = {centre}, with a {percent_text(result.probability)} coverage interval of "
            f"{interval_text(*run.interval, output.unit)}."
        )
        text = " ".join([text, *_reasons(study, result, output), quoted])
        yield Notice("warning", f"Monte Carlo does not confirm the GUM interval{of}", text)


def _reasons(study: BudgetStudy, result: BudgetResult, output: OutputResult) -> Iterator[str]:
    gum, run = output.gum, output.monte_carlo
    major = {row.name for row in gum.budget if (row.share or 0) >= 5}
    sources = [
        (row.name, source)
        for row in result.inputs
        if row.name in major
        for source in row.sources
        if source.u > row.u / 4
    ]

    def named(names: Iterator[str]) -> str:
        return listing(dict.fromkeys(names))

    few = named(name for name, source in sources if source.shape == "t")
    if few and (output.bayes_type_a is None or output.bayes_type_a.u > (1 + TELLING) * gum.u):
        yield (
            f"The scatter of {few} is known from few readings, so it may be larger than it looks. Monte Carlo allows "
            "for that in each source; the GUM does so only through k."
        )
    if doubted := named(name for name, source in sources if source.shape != "t" and (source.dof or 99) < 50):
        yield f"The GUM's k allows for the few degrees of freedom of {doubted}; Monte Carlo draws the shape as stated."
    second = output.gum2
    if second is None or abs(second.u - gum.u) > TELLING * gum.u or abs(second.value - gum.value) > TELLING * gum.u:
        yield "The model bends over the range of its inputs, and the GUM takes it as straight."
    if shaped := named(name for name, source in sources if source.shape not in ("t", "normal")):
        yield (
            f"Much of the uncertainty comes from {shaped}, where the distribution is not the bell that the GUM assumes."
        )
    if run and run.discarded_fraction > 1e-3:
        yield "Monte Carlo keeps to the bounds and to the model's domain, and the GUM does not."
    if study.coverage.k and gum.dof and gum.dof < 50:
        yield f"The fixed k does not allow for having only {degrees_of_freedom(gum.dof).text} degrees of freedom."
