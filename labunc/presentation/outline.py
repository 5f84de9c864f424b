"""An outline study's sections."""

from labunc.metrology.outline.result import OutlineResult
from labunc.metrology.outline.study import OutlineStudy
from labunc.presentation.charts import Axis, Chart, Colour, Line, Points, Series
from labunc.presentation.figures import as_given, estimate, figure, fixed, plain, titled, with_unit
from labunc.presentation.sections import Row, Section, Statement, Table, stated_facts, warning_notices


def present_outline(study: OutlineStudy, result: OutlineResult) -> list[Section]:
    detail = f"From {result.harmonics} harmonics{'' if study.harmonics else ', chosen by the least AICc'}."
    if run := result.monte_carlo:
        detail += (
            f" Monte Carlo moved each point within its pixel {run.trials:,} times, and gave a mean of "
            f"{estimate(run.value, run.u).text} with u = {figure(run.u).text}; k = {fixed(result.k, 2).text}."
        )
    pixels = Points(
        "Boundary pixels", [point.x for point in study.points], [point.y for point in study.points], Colour.CONTRAST
    )
    series: list[Series] = [pixels, Line("Fit", result.x, result.y)]
    least = {key: min(getattr(fit, key) or 0 for fit in result.fits) for key in ("aic", "aicc", "bic")}
    rows: list[Row] = [
        [
            as_given(number),
            figure(fit.area, 5),
            figure(fit.rmsr),
            *(fixed(getattr(fit, key), marked=getattr(fit, key) == best) for key, best in least.items()),
        ]
        for number, fit in enumerate(result.fits, 1)
    ]
    points = "; ".join(f"({plain(point.x)}, {plain(point.y)})" for point in study.points)
    return [
        Section("Result", [Statement(result.statement, detail), *warning_notices(result.warnings)]),
        Section(
            "The outline",
            [
                Chart(
                    "The pixels and the fitted outline.",
                    series,
                    Axis(titled("x", study.unit)),
                    Axis(titled("y", study.unit)),
                    equal_scales=True,
                )
            ],
        ),
        Section(
            "Fits",
            [
                Table(
                    ["Harmonics", "Area", "RMS residual", "AIC", "AICc", "BIC"],
                    rows,
                    "Each criterion prefers the fit where it is least, which is marked.",
                )
            ],
        ),
        Section(
            "Data",
            stated_facts(
                ("Description", study.description),
                ("Pixel", with_unit(plain(study.pixel), study.unit)),
                ("Points", points),
            ),
        ),
    ]
