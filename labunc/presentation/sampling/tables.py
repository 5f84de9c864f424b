"""A sampling study's tables."""

from labunc.metrology.errors import listing
from labunc.metrology.sampling.result import SamplingResult
from labunc.metrology.sampling.study import SamplingStudy
from labunc.presentation.figures import as_given, figure, titled
from labunc.presentation.sections import Block, Cell, Facts, Row, Table

METHOD_NAMES = {
    "classical": "classical ANOVA",
    "robust": "robust ANOVA",
    "range": "range statistics",
    "log": "the log scale",
}
USES = {
    "Classical": "The usual analysis of variance. One outlier can dominate it.",
    "Robust": "Gives less weight to up to a tenth of outlying results.",
    "Range": "From mean differences; easy to check by hand. It needs four results for each target.",
    "Log": "Classical on ln x, for large and skewed scatter. Its s are of ln x. It needs results above 0.",
}
COMPONENTS = {
    "s_between": "between targets",
    "s_sampling": "sampling",
    "s_analysis": "analysis",
    "s_measurement": "measurement",
}
RESULT_TITLES = ["S1A1", "S1A2", "S2A1", "S2A2"]


def methods(study: SamplingStudy, result: SamplingResult) -> list[Block]:
    columns = [result.classical, result.robust, result.range, result.log]

    def row(title: str, key: str, digits: int = 3) -> Row:
        return [title, *(figure(getattr(method, key, None), digits) for method in columns)]

    parts = ("sampling", "analysis", "measurement")
    means = [figure(getattr(method, "geometric_mean", method.mean) if method else None, 4) for method in columns]
    rows: list[Row] = [
        [titled("Mean", study.unit), *means],
        *(row(titled(f"s {name}", study.unit), key) for key, name in COMPONENTS.items()),
        *(row(f"U {part} (%)", f"U_{part}_percent") for part in parts),
        *(row(f"Uncertainty factor, {part}", f"factor_{part}") for part in parts if result.log),
        row("Sampling's share of the measurement variance (%)", "share_sampling"),
        row("Measurement's share of the total variance (%)", "share_measurement"),
    ]
    note = "Without the bias term. The log scale's mean is the geometric one."
    if not result.balanced:
        note += " No published output confirms the robust form of the unbalanced design."
    return [Table(["Figure", *USES], rows, note), Facts(list(USES.items()))]


def plans(study: SamplingStudy, result: SamplingResult) -> list[Block]:
    is_log, is_relative = result.method == "log", result.plans[0].U_percent is not None
    key, what = (
        ("factor", "The uncertainty factor")
        if is_log
        else ("U_percent", "U (%)")
        if is_relative
        else ("U", titled("U", study.unit))
    )
    rows: list[Row] = [
        [
            f"{samples} sample{'s' * (samples > 1)}",
            *(figure(getattr(plan, key)) for plan in result.plans if plan.samples == samples),
        ]
        for samples in (1, 2, 3)
    ]
    note = f"{what} of the mean, by {METHOD_NAMES[result.method]}."
    return [Table(["From each target", "1 analysis of each", "2 analyses", "3 analyses"], rows, note)]


def precision(study: SamplingStudy, result: SamplingResult) -> list[Block]:
    intervals: list[Row] = [
        [name.capitalize(), figure(getattr(result.classical, key)), *map(figure, result.intervals[key])]
        for key, name in COMPONENTS.items()
    ]
    ratios: list[Row] = [
        [
            ratio.component.capitalize(),
            " over ".join(ratio.methods),
            figure(ratio.F, marked=(ratio.F or 0) > ratio.F_critical),
            figure(ratio.F_critical),
        ]
        for ratio in result.variance_ratios
    ]
    return [
        Table(
            ["Classical", titled("s", study.unit), "From", "To"],
            intervals,
            "95 % confidence intervals, for normal data.",
        ),
        Table(
            ["Variance of", "Methods", "Ratio", "Critical F"],
            ratios,
            "Two-sided, at 5 %. This is indicative only, since the methods share their data.",
        ),
    ]


def results(study: SamplingStudy, result: SamplingResult) -> list[Block]:
    flags = {
        outlier.name: listing(
            what
            for what, is_flagged in (
                ("mean", outlier.between_targets),
                ("samples", outlier.sampling),
                ("analyses", outlier.analysis),
            )
            if is_flagged
        )
        for outlier in result.outliers
    }
    rows: list[Row] = [
        [
            Cell(target.name, marked=target.name in flags),
            *(as_given(sample[n]) if n < len(sample) else "" for sample in target.samples for n in (0, 1)),
            flags.get(target.name, ""),
        ]
        for target in study.targets
    ]
    note = (
        f"S1A2 is the second analysis of the first sample{f', in {study.unit}' if study.unit else ''}. "
        "Means are tested by Grubbs and pairs by Cochran, each at 5 %."
    )
    blocks: list[Block] = [Table(["Target", *RESULT_TITLES, "Outlying"], rows, note)]
    if study.left_out:
        left_out: list[Row] = [
            [row.name, "; ".join(text or "empty" for text in row.results), row.reason] for row in study.left_out
        ]
        blocks.append(Table(["Left out", "Results", "Because"], left_out))
    return blocks
