"""A sampling study's sections."""

from labunc.metrology.sampling.evaluation import FIT_SHARE
from labunc.metrology.sampling.result import SamplingResult
from labunc.metrology.sampling.study import SamplingStudy
from labunc.presentation.figures import estimate, figure, fixed, plain, with_unit
from labunc.presentation.sampling import pictures, tables
from labunc.presentation.sampling.tables import METHOD_NAMES
from labunc.presentation.sections import Block, Notice, Section, Statement, stated_facts, warning_notices


def present_sampling(study: SamplingStudy, result: SamplingResult) -> list[Section]:
    campaign = study.campaign
    about = stated_facts(
        ("Description", study.description),
        ("Analyte", campaign.analyte),
        ("Matrix", campaign.matrix),
        ("Sampling protocol", campaign.protocol),
        ("Samplers", campaign.samplers),
        ("From", campaign.start),
        ("To", campaign.end),
        ("Design", f"{len(study.targets)} targets, with {'four' if result.balanced else 'three'} results each"),
    )
    return [
        Section("Result", [_statement(study, result), *_verdicts(result), *warning_notices(result.warnings)]),
        Section("Split of the variance", pictures.variance_split(result)),
        Section("The targets", pictures.targets(study, result)),
        Section("Methods side by side", tables.methods(study, result)),
        Section("More samples or more analyses", tables.plans(study, result)),
        Section("How well the figures are known", tables.precision(study, result)),
        Section("Campaign", about),
        Section("Results", tables.results(study, result)),
    ]


def _statement(study: SamplingStudy, result: SamplingResult) -> Statement:
    adopted, single = result.adopted, result.plans[0]
    detail = (
        f"The expanded uncertainty of one analysis of one sample, with k = {plain(round(result.k, 2))}, "
        f"by {METHOD_NAMES[result.method]}. "
    )
    if result.method == "log":
        detail += "The true value lies between the result divided by the factor and the result multiplied by it."
    else:
        mean = with_unit(estimate(adopted.mean, single.U, 2), study.unit)
        detail += f"That is {with_unit(figure(single.U, 2), study.unit)} at the mean of {mean}."
    if adopted.share_sampling is not None:
        detail += (
            f" Sampling makes {fixed(adopted.share_sampling, 0).text} % of the duplicates' variance, "
            "and analysis the rest."
        )
    if result.u_bias is None:
        detail += " Analytical bias is not included."
    else:
        detail += f" U includes u = {with_unit(figure(result.u_bias), study.unit)} for analytical bias."
    return Statement(result.summary(), detail)


def _verdicts(result: SamplingResult) -> list[Block]:
    chosen = (
        "" if result.method == result.recommended else f" The laboratory chose {METHOD_NAMES[result.method]} instead."
    )
    verdicts: list[Block] = [Notice("info", f"Recommended: {METHOD_NAMES[result.recommended]}", result.reason + chosen)]
    if result.fit_for_purpose is not None:
        share = (
            f"Measurement makes {fixed(result.adopted.share_measurement).text} % of the total variance, "
            f"and the criterion is at most {FIT_SHARE} %."
        )
        if result.fit_for_purpose:
            verdicts.append(Notice("good", "Fit for purpose", f"{share} It can tell the targets apart."))
        else:
            verdicts.append(
                Notice("warning", "Not fit for purpose", f"{share} See below what more samples or analyses would do.")
            )
    return verdicts
