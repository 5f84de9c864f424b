"""What an approved precision experiment offers."""

import math

from labunc.metrology.coverage import coverage_factor_or_two
from labunc.metrology.offers import Offer, Offers, Uncertainty
from labunc.metrology.precision.result import PrecisionResult
from labunc.metrology.precision.study import PrecisionStudy
from labunc.metrology.statistics import percent_of


def precision_offers(study: PrecisionStudy, result: PrecisionResult) -> Offers:
    k = coverage_factor_or_two(study.coverage)
    between = math.sqrt(max(result.s_total**2 - result.s_repeatability**2, 0))
    label, expanded = "intermediate precision", k * result.s_total
    return Offers(
        quantities=[
            Offer(
                part="total",
                label=label,
                unit=study.unit,
                u=result.s_total,
                dof=result.dof_total,
                u_sampling=between,
                u_analysis=result.s_repeatability,
            ),
            Offer(
                part="repeatability",
                label="repeatability",
                unit=study.unit,
                u=result.s_repeatability,
                dof=result.anova[-1].dof,
            ),
        ],
        uncertainties=[
            Uncertainty(
                part="total",
                label=f"{label}, without bias",
                unit=study.unit,
                k=k,
                U=expanded,
                U_percent=percent_of(expanded, result.mean),
                level=result.mean,
            )
        ],
    )
