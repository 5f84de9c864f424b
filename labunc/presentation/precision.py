"""A precision study's sections."""

from labunc.metrology.precision.evaluation import LIMIT_FACTOR
from labunc.metrology.precision.result import Effect, PrecisionResult
from labunc.metrology.precision.study import PrecisionStudy
from labunc.presentation.charts import Axis, Bars, Chart, Colour, Points, Rules, Series
from labunc.presentation.figures import as_given, estimate, figure, fixed, titled, with_unit
from labunc.presentation.sections import (
    Block,
    Cell,
    Notice,
    Row,
    Section,
    Statement,
    Table,
    stated_facts,
    warning_notices,
)
from labunc.presentation.shapes import grouped_values


def present_precision(study: PrecisionStudy, result: PrecisionResult) -> list[Section]:
    limits = (with_unit(figure(limit, 2), study.unit) for limit in (result.repeatability_limit, result.total_limit))
    detail = (
        "The standard deviation of one result when {} varies. Two results should differ by no more than {} under "
        "the same conditions, or {} under different ones ({} s)."
    ).format(" or ".join(study.factors), *limits, LIMIT_FACTOR)
    groups: dict[str, list[float]] = {}
    for row in study.rows:
        groups.setdefault(", ".join(row.levels), []).append(row.value)
    about = stated_facts(
        ("Description", study.description),
        ("Design", f"{study.design if len(study.factors) > 1 else 'one-way'}, with {len(study.rows)} results"),
        ("Mean", with_unit(estimate(result.mean, result.s_total), study.unit)),
    )
    results: list[Row] = [[*row.levels, as_given(row.value)] for row in study.rows]
    return [
        Section(
            "Result",
            [
                Statement(result.summary(), detail),
                *map(_in_words, result.anova[:-1]),
                *warning_notices(result.warnings),
            ],
        ),
        Section("The results", [grouped_values(groups, ", ".join(study.factors), titled("Result", study.unit))]),
        Section("Analysis of variance", _anova(study, result)),
        Section("Consistency", _consistency(study, result)),
        Section("Data", [*about, Table([*study.factors, titled("Result", study.unit)], results)]),
    ]


def _in_words(effect: Effect) -> Notice:
    if effect.F is None or effect.F_critical is None:
        return Notice(
            "info", f"The effect of {effect.name} cannot be tested", "There is no scatter to compare it with."
        )
    ratio, critical = figure(effect.F).text, figure(effect.F_critical).text
    if effect.F_critical < effect.F:
        return Notice(
            "warning",
            f"The effect of {effect.name} is significant",
            f"F = {ratio} is above the critical {critical}, at 5 %.",
        )
    return Notice(
        "good", f"No effect of {effect.name} is seen", f"F = {ratio} is below the critical {critical}, at 5 %."
    )


def _anova(study: PrecisionStudy, result: PrecisionResult) -> list[Block]:
    shares = [100 * (effect.s / result.s_total) ** 2 for effect in result.anova]
    rows: list[Row] = [
        [
            effect.name,
            figure(effect.ss, 4),
            as_given(effect.dof),
            figure(effect.ms, 4),
            figure(effect.F),
            figure(effect.F_critical),
            fixed(effect.p, 3),
            figure(effect.s),
            fixed(share),
        ]
        for effect, share in zip(result.anova, shares, strict=True)
    ]
    columns = [
        "Source",
        "Sum of squares",
        "ν",
        "Mean square",
        "F",
        "Critical F",
        "p",
        titled("s", study.unit),
        "Share (%)",
    ]
    chart = Chart(
        "The variance components.",
        [Bars("", shares)],
        Axis("Share of the variance (%)", from_zero=True),
        Axis(categories=[effect.name for effect in result.anova]),
    )
    return [
        Table(columns, rows, "s is the root of the variance component; the residual's is the repeatability."),
        chart,
    ]


def _consistency(study: PrecisionStudy, result: PrecisionResult) -> list[Block]:
    names, blocks = [cell.name for cell in result.cells], list[Block]()
    for key, critical, what in (
        ("h", [*result.h_critical, *(-h for h in result.h_critical)], "mean"),
        ("k", result.k_critical, "scatter"),
    ):
        found = [
            (float(at), value) for at, cell in enumerate(result.cells) if (value := getattr(cell, key)) is not None
        ]
        if found and critical:
            series: list[Series] = [
                Points("", [at for at, _ in found], [value for _, value in found]),
                Rules("5 %", critical[::2], Colour.CONTRAST, dashed=True, upright=False),
                Rules("1 %", critical[1::2], Colour.BAD, upright=False),
            ]
            blocks.append(
                Chart(
                    f"Mandel's {key}: each cell's {what} against the others'.",
                    series,
                    Axis(categories=names),
                    Axis(key, from_zero=True),
                    is_low=True,
                )
            )
    rows: list[Row] = [
        [
            cell.name,
            as_given(cell.n),
            estimate(cell.mean, result.s_total),
            figure(cell.s),
            fixed(cell.h, 2),
            fixed(cell.k, 2),
            *(Cell(grade or "not flagged", marked=bool(grade)) for grade in (cell.grubbs, cell.cochran)),
        ]
        for cell in result.cells
    ]
    note = "Grubbs tests the means, and Cochran the scatters. A straggler is flagged at 5 %, and an outlier at 1 %."
    return [*blocks, Table([", ".join(study.factors), "n", "Mean", "s", "h", "k", "Grubbs", "Cochran"], rows, note)]
