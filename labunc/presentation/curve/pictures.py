"""A calibration curve's charts."""

from labunc.metrology.curve.result import CurveResult
from labunc.metrology.curve.study import CurveStudy
from labunc.metrology.rounding import percent_text
from labunc.presentation.charts import Area, Axis, Chart, Colour, Line, Points, Rules, Series
from labunc.presentation.figures import titled
from labunc.presentation.sections import Block
from labunc.presentation.shapes import coverage_regions


def fit(study: CurveStudy, result: CurveResult) -> list[Block]:
    band, x = result.band, [point.x for point in study.points]

    def bands(centre: list[float]) -> list[Series]:
        upper, lower = ([y + sign * result.k * u for y, u in zip(centre, band.u_line, strict=True)] for sign in (1, -1))
        outer = [
            [None if u is None else y + sign * result.k * u for y, u in zip(centre, band.u_prediction, strict=True)]
            for sign in (1, -1)
        ]
        return [
            Area("Band of the curve", band.x + band.x[::-1], upper + lower[::-1]),
            Line(
                "Band of one response",
                [*band.x, None, *band.x],
                [*outer[0], None, *outer[1]],
                Colour.MUTED,
                dashed=True,
            ),
        ]

    series = [
        *bands(band.y),
        Line("Curve", band.x, band.y),
        Points("Standards", x, [point.y for point in study.points]),
    ]
    if found := result.unknowns:
        series.append(
            Points(
                "Unknowns",
                [r.value for r in found],
                [r.response for r in found],
                Colour.CONTRAST,
                [r.name for r in found],
                True,
            )
        )
    residuals = [
        *bands([0.0] * len(band.x)),
        Rules("", [0], Colour.ACCENT, upright=False),
        Points("Residuals", x, result.residuals),
    ]
    x_axis = Axis(titled("x", study.x_unit))
    return [
        Chart(
            f"The curve, with its {percent_text(result.probability)} bands.",
            series,
            x_axis,
            Axis(titled("y", study.y_unit)),
        ),
        Chart(
            "The residuals. A bend or a funnel here means that the curve or its weights are wrong.",
            residuals,
            x_axis,
            Axis(titled("Residual", study.y_unit)),
        ),
    ]


def region(result: CurveResult) -> list[Block]:
    if not result.region or (r := result.correlation[0][1]) is None:
        return []
    first, second = result.coefficients[:2]
    centre, u, factors = (first.value, second.value), (first.u, second.u), result.region
    series = [
        *coverage_regions(centre, u, r, factors.k_ellipse, factors.k_rectangle),
        Points("", [first.value], [second.value]),
    ]
    description = (
        f"The {percent_text(result.probability)} coverage regions of the coefficients. "
        "The rectangle ignores their correlation."
    )
    return [Chart(description, series, Axis(first.name), Axis(second.name))]
