"""A homogeneity study's sections."""

from labunc.metrology.homogeneity.result import HomogeneityResult
from labunc.metrology.homogeneity.study import HomogeneityStudy
from labunc.metrology.rounding import percent_text
from labunc.presentation.charts import Axis, Chart, Colour, Rules
from labunc.presentation.figures import estimate, figure, plain, titled, with_unit
from labunc.presentation.sections import Block, Row, Section, Statement, Table, stated_facts, warning_notices
from labunc.presentation.shapes import density_area, grouped_values

MEANINGS = {"mu": "μ, the batch's mean", "tau": "τ, between items", "sigma": "σ, within an item"}


def present_homogeneity(study: HomogeneityStudy, result: HomogeneityResult) -> list[Section]:
    classical = result.classical

    def sized(value: float) -> str:
        return with_unit(figure(value), study.unit)

    criterion = (
        f"The criterion of ISO 13528 is at most 0.3 σ_pt, which is {sized(result.criterion)}. "
        if result.criterion is not None
        else ""
    )
    detail = f"{criterion}The repeatability could hide up to {sized(classical.u_hidden)}."
    detail += f" The Bayesian estimate is {sized(result.bayes.tau.mean)}." if result.bayes else ""
    figures = stated_facts(
        ("Mean", with_unit(estimate(classical.mean, classical.s_within), study.unit)),
        (
            "Mean squares",
            f"{figure(classical.ms_between, 4).text} between items, and {figure(classical.ms_within, 4).text} within",
        ),
        ("s between items", sized(classical.s_between)),
        ("s within an item", sized(classical.s_within)),
        ("Could be hidden", sized(classical.u_hidden)),
    )
    data: list[Row] = [[item.name, "; ".join(map(plain, item.values))] for item in study.items]
    return [
        Section("Result", [Statement(result.summary(), detail), *warning_notices(result.warnings)]),
        Section(
            "The items",
            [grouped_values({item.name: item.values for item in study.items}, "Item", titled("Result", study.unit))],
        ),
        Section("Analysis of variance", figures),
        Section("Bayesian model", _bayes(study, result)),
        Section(
            "Data",
            [*stated_facts(("Description", study.description)), Table(["Item", titled("Results", study.unit)], data)],
        ),
    ]


def _bayes(study: HomogeneityStudy, result: HomogeneityResult) -> list[Block]:
    if not (result.bayes and study.priors):
        return []
    priors, coverage = study.priors, percent_text(result.probability)
    rows: list[Row] = [
        [
            MEANINGS[key],
            estimate(found.mean, found.sd),
            figure(found.sd),
            *(estimate(value, found.sd) for value in (found.median, *found.interval, *found.shortest)),
        ]
        for key, found in result.bayes
    ]
    note = (
        f"The intervals hold {coverage}. The prior of μ is normal, "
        f"{plain(priors.mean)} with sd {plain(priors.u_mean)}; those of "
        f"τ and σ are half-Cauchy, with scales {plain(priors.tau_scale)} and {plain(priors.sigma_scale)}. "
        "A variance cannot come out negative here."
    )
    charts = [
        Chart(
            f"The posterior of {MEANINGS[key]}.",
            [
                density_area("", found.x, found.density),
                Rules(f"Shortest {coverage}", found.shortest, Colour.ACCENT, dashed=True),
            ],
            Axis(study.unit or ""),
            Axis(from_zero=True, hidden=True),
            is_low=True,
        )
        for key, found in result.bayes
    ]
    return [Table(["Posterior of", "Mean", "sd", "Median", "From", "To", "Shortest from", "To"], rows, note), *charts]
