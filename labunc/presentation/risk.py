"""A risk study's sections."""

from labunc.metrology.risk.result import RiskResult, Risks
from labunc.metrology.risk.study import RiskStudy
from labunc.presentation.charts import Axis, Chart, Colour, Line, Rules, Series
from labunc.presentation.conformity.wording import probability_cell
from labunc.presentation.figures import as_given, figure, plain, size_text, titled, with_unit
from labunc.presentation.sections import Block, Notice, Row, Section, Statement, Table, stated_facts, warning_notices
from labunc.presentation.shapes import density_area


def _accepted(risks: Risks, unit: str | None) -> str:
    ends = (("from", risks.acceptance_lower), ("up to", risks.acceptance_upper))
    return with_unit(" ".join(f"{word} {plain(float(f'{end:.7g}'))}" for word, end in ends if end is not None), unit)


def present_risk(study: RiskStudy, result: RiskResult) -> list[Section]:
    detail = (
        f"When results {_accepted(result.overall, study.unit)} are accepted. Of all items, the first share is accepted "
        "though it does not conform, and the second is rejected though it does."
    )
    answer: list[Block] = [Statement(result.summary(), detail)]
    if target := result.target:
        risks = (
            f"The consumer's risk is then {figure(100 * target.consumer, 2).text} %, "
            f"and the producer's {figure(100 * target.producer, 2).text} %."
        )
        answer.append(Notice("info", "To meet the target", f"Accept results {_accepted(target, study.unit)}. {risks}"))
    prior = result.prior
    fitted = f", fitted to {len(study.prior.data)} results" if study.prior.data else ""
    about = stated_facts(
        ("Description", study.description),
        (
            "True values",
            f"{study.prior.distribution}{fitted}: mean {figure(prior.mean, 6).text}, "
            f"sd {with_unit(figure(prior.sd), study.unit)}",
        ),
        ("Conforming", f"{figure(100 * prior.conforming, 4).text} % of all items"),
        ("u of a result", size_text(study.u, study.unit)),
    )
    return [
        Section("Result", [*answer, *warning_notices(result.warnings)]),
        Section("The risks against the acceptance limit", [_curves(study, result)]),
        Section("Measured items", _specific(study, result)),
        Section("The process", [*_process(study, result), *about]),
    ]


def _curves(study: RiskStudy, result: RiskResult) -> Chart:
    side = "lower" if study.upper is None else "upper"
    x = [getattr(risks, f"acceptance_{side}") for risks in result.curve]
    series: list[Series] = [
        Line("Consumer's risk", x, [100 * risks.consumer for risks in result.curve]),
        Line("Producer's risk", x, [100 * risks.producer for risks in result.curve], Colour.CONTRAST, dashed=True),
        Rules("Specification limit", [getattr(study, side)], Colour.BAD),
    ]
    series += (
        [Rules("For the target", [getattr(result.target, f"acceptance_{side}")], Colour.GOOD, dashed=True)]
        if result.target
        else []
    )
    both = " The lower limit moves by the same guard band." if None not in (study.lower, study.upper) else ""
    return Chart(
        f"Both global risks.{both}",
        series,
        Axis(titled(f"{side.capitalize()} acceptance limit", study.unit)),
        Axis("Risk (%)", from_zero=True),
    )


def _specific(study: RiskStudy, result: RiskResult) -> list[Block]:
    rows: list[Row] = [
        [row.name, as_given(stated.value), probability_cell(row.probability), probability_cell(1 - row.probability)]
        for stated, row in zip(study.measured, result.specific, strict=True)
    ]
    columns = ["Item", titled("Result", study.unit), "Conforms (%)", "Does not (%)"]
    note = (
        "These use what is known of the process too. If the item is accepted the last is the consumer's specific "
        "risk; if not, the one before is the producer's."
    )
    return [Table(columns, rows, note)] if rows else []


def _process(study: RiskStudy, result: RiskResult) -> list[Block]:
    x, density = result.prior.x, result.prior.density
    if not x:
        return []
    series: list[Series] = [
        density_area("True values", x, density),
        Rules("Specification limit", [limit for limit in (study.lower, study.upper) if limit is not None], Colour.BAD),
    ]
    return [
        Chart(
            "The prior: how the items' true values are spread.",
            series,
            Axis(study.unit or ""),
            Axis(from_zero=True, hidden=True),
            is_low=True,
        )
    ]
