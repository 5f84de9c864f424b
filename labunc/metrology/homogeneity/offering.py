"""What an approved homogeneity test offers."""

import math

from labunc.metrology.homogeneity.result import HomogeneityResult
from labunc.metrology.homogeneity.study import HomogeneityStudy
from labunc.metrology.offers import Offer, Offers


def homogeneity_offers(study: HomogeneityStudy, result: HomogeneityResult) -> Offers:
    larger = max(result.classical.s_between, result.classical.u_hidden)
    offers = [
        Offer(
            part="between",
            label="between items: s, or what could be hidden if that is larger",
            unit=study.unit,
            u=larger,
        )
    ]
    if result.bayes:
        tau = result.bayes.tau
        offers.append(
            Offer(part="tau", label="between items, Bayesian", unit=study.unit, u=math.hypot(tau.mean, tau.sd))
        )
    return Offers(quantities=offers)
