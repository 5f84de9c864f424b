"""A sampling study's charts."""

from labunc.metrology.sampling.result import SamplingResult
from labunc.metrology.sampling.study import SamplingStudy
from labunc.presentation.charts import Axis, Bars, Chart, Colour, Points
from labunc.presentation.figures import titled
from labunc.presentation.sampling.tables import METHOD_NAMES, RESULT_TITLES
from labunc.presentation.sections import Block
from labunc.presentation.shapes import box_plot

MAX_TARGETS_DRAWN = 500


def variance_split(result: SamplingResult) -> list[Block]:
    adopted = result.adopted
    variances = [adopted.s_between**2, adopted.s_sampling**2, adopted.s_analysis**2]
    if not sum(variances):
        return []
    return [
        Chart(
            f"Where the variance of the results comes from, by {METHOD_NAMES[result.method]}.",
            [Bars("", [100 * variance / sum(variances) for variance in variances])],
            Axis("Share of the total variance (%)", from_zero=True),
            Axis(categories=["Between targets", "Sampling", "Analysis"]),
        )
    ]


def targets(study: SamplingStudy, result: SamplingResult) -> list[Block]:
    drawn, flagged = study.targets[:MAX_TARGETS_DRAWN], {outlier.name for outlier in result.outliers}

    def points(name: str, colour: Colour, samples: tuple[int, ...], outlying: bool) -> Points:
        found = [
            (at + 0.3 * sample - 0.15, value, target.name)
            for at, target in enumerate(drawn)
            if (target.name in flagged) == outlying
            for sample in samples
            for value in target.samples[sample]
        ]
        return Points(
            name, [p[0] for p in found], [p[1] for p in found], colour, [p[2] for p in found], crossed=outlying
        )

    series = [points("Sample 1", Colour.ACCENT, (0,), False), points("Sample 2", Colour.CONTRAST, (1,), False)]
    series.append(points("A target with outliers", Colour.BAD, (0, 1), True))
    y = Axis(titled(study.campaign.analyte or "Result", study.unit))
    which = "each target" if len(drawn) == len(study.targets) else f"the first {len(drawn)} targets"
    columns = {
        title: values
        for n, title in enumerate(RESULT_TITLES)
        if (values := [sample[n % 2] for target in study.targets if len(sample := target.samples[n // 2]) > n % 2])
    }
    return [
        Chart(
            f"The results of {which}.", [s for s in series if s.x], Axis("Target", [target.name for target in drawn]), y
        ),
        Chart(
            "A box plot of the results, by sample and analysis.",
            box_plot(list(columns.values())),
            Axis("", list(columns)),
            y,
        ),
    ]
