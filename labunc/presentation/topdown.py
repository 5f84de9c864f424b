"""A top-down study's sections."""

from labunc.metrology.topdown.result import TopdownResult
from labunc.metrology.topdown.study import Reference, Round, TopdownStudy, WithinLab
from labunc.presentation.charts import Axis, Bars, Chart, Colour, Rules, Series
from labunc.presentation.figures import as_given, figure, plain, titled, with_unit
from labunc.presentation.sections import Block, Notice, Row, Section, Statement, Table, stated_facts, warning_notices

TREATMENTS = {
    "corrected": "Correct each result by subtracting the bias. The GUM's way.",
    "RSSu": "Leave results as they are, and count the bias as a standard uncertainty. Nordtest's way.",
    "RSSU": "Add the bias to U in quadrature. It can cover less than it claims.",
    "SUMU": "Widen U on one side, and narrow it on the other.",
    "SUMU_max": "Add the size of the bias to U. The most cautious.",
    "U_e": "The symmetric U that keeps exactly the stated coverage.",
}
MAX_BARS = 25


def present_topdown(study: TopdownStudy, result: TopdownResult) -> list[Section]:
    if study.treatment:
        how = f"with the bias treated as {study.treatment}. {TREATMENTS[study.treatment]}"
    else:
        how = (
            "from the within-laboratory scatter and the bias (Nordtest TR 537)."
            if result.u
            else f"from the reproducibility pooled over {len(study.rounds)} PT rounds."
        )
    answer: list[Block] = [Statement(result.summary(), f"With k = {plain(round(result.k, 2))}, {how}")]
    if bias := result.bias:
        text = (
            f"It is {with_unit(figure(bias.value), result.unit)}, "
            f"against k × u = {with_unit(figure(result.k * bias.u), result.unit)}."
        )
        answer.append(
            Notice("warning", "The bias is significant", text)
            if bias.significant
            else Notice("good", "The bias is not significant", text)
        )
    return [
        Section("Result", [*answer, *warning_notices(result.warnings)]),
        Section("Within-laboratory scatter and bias", _nordtest(study, result)),
        Section("Treatments of the bias", _treatments(study, result)),
        Section("Reproducibility from PT rounds", _rounds(study, result)),
        Section(
            "Data",
            stated_facts(("Description", study.description), *((row.name, _data(row)) for row in study.within_lab)),
        ),
    ]


def _data(row: WithinLab) -> str:
    return "; ".join(
        [*map(plain, row.readings or ()), *(f"{plain(a)} and {plain(b)}" for a, b in row.duplicates or ())]
    )


def _named(row: Reference | Round) -> str:
    return row.origin.label if row.origin and row.origin.label else row.name


def _nordtest(study: TopdownStudy, result: TopdownResult) -> list[Block]:
    if result.u is None:
        return []
    parts = {part.name: part.u for part in result.within_lab}
    parts |= {"Bias, root mean square": result.bias.rms, "u of the bias estimate": result.bias.u} if result.bias else {}
    totals = {
        "u within the laboratory": result.u_within_lab,
        "u of the bias, from both its parts": result.u_bias,
        "Combined u": result.u,
        "U": result.U,
    }
    title = titled("u", result.unit)
    blocks: list[Block] = [
        Chart(
            "The components, which add in quadrature.",
            [Bars("", list(parts.values()))],
            Axis(title, from_zero=True),
            Axis(categories=list(parts)),
        ),
        Table(
            ["Component", titled("Size", result.unit)],
            [[name, figure(size)] for name, size in (*parts.items(), *totals.items())],
        ),
    ]
    return [*blocks, _references(study, result)] if study.references else blocks


def _references(study: TopdownStudy, result: TopdownResult) -> Table:
    titles = {"s_R": "Its s_R", "participants": "Participants", "s": "Our s", "n": "Our n"}
    keys = [key for key in titles if any(getattr(row, key) is not None for row in study.references)]
    rows: list[Row] = [
        [
            _named(row),
            as_given(row.reference),
            as_given(row.result),
            figure(found.bias),
            figure(found.u),
            *(figure(getattr(row, key)) if key.startswith("s") else as_given(getattr(row, key)) for key in keys),
        ]
        for row, found in zip(study.references, result.references, strict=True)
    ]
    values = [titled("Its value", study.unit), "Our result", titled("Bias", result.unit), "u of the reference"]
    return Table(["Reference", *values, *(titles[key] for key in keys)], rows)


def _treatments(study: TopdownStudy, result: TopdownResult) -> list[Block]:
    if not (found := result.treatments):
        return []
    rows: list[Row] = [
        [
            name + " (adopted)" * (name == (study.treatment or "RSSu")),
            *map(figure, (found.SUMU_minus, found.SUMU_plus) if name == "SUMU" else (getattr(found, name),) * 2),
            meaning,
        ]
        for name, meaning in TREATMENTS.items()
    ]
    return [Table(["Treatment", titled("U below", result.unit), "U above", "What it does"], rows)]


def _rounds(study: TopdownStudy, result: TopdownResult) -> list[Block]:
    if not (pooled := result.pooled):
        return []
    title, shown = titled("s_R", result.unit), study.rounds[:MAX_BARS]
    series: list[Series] = [
        Bars("", [row.s_R for row in shown]),
        Rules("Pooled", [pooled.s_R], Colour.CONTRAST, dashed=True),
    ]
    rows: list[Row] = [[_named(row), as_given(row.participants), figure(row.s_R)] for row in study.rounds]
    note = (
        "Each variance is weighted by its participants less one, and U = "
        f"{with_unit(figure(pooled.U), result.unit)}. "
        "It holds for a laboratory whose own results in such rounds are satisfactory."
    )
    return [
        Chart(
            "The reproducibility of each round.",
            series,
            Axis(title, from_zero=True),
            Axis(categories=[row.name for row in shown]),
        ),
        Table(["Round", "Participants", title], [*rows, ["Pooled", "", figure(pooled.s_R)]], note),
    ]
