"""What an approved proficiency-testing round offers."""

from labunc.metrology.offers import Offer, Offers
from labunc.metrology.pt_round.result import RoundResult
from labunc.metrology.pt_round.study import RoundStudy


def round_offers(study: RoundStudy, result: RoundResult) -> Offers:
    offers = [
        Offer(
            part="assigned",
            label="the assigned value",
            unit=study.unit,
            u=result.assigned.u,
            value=result.assigned.value,
        )
    ]
    if result.robust:
        offers.append(Offer(part="s_R", label="the participants' robust s", unit=study.unit, u=result.robust.s))
    return Offers(quantities=offers)
