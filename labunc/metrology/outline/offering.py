"""What an approved outline offers."""

from labunc.metrology.offers import Offer, Offers
from labunc.metrology.outline.evaluation import area_unit
from labunc.metrology.outline.result import OutlineResult
from labunc.metrology.outline.study import OutlineStudy


def outline_offers(study: OutlineStudy, result: OutlineResult) -> Offers:
    u = result.monte_carlo.u if result.monte_carlo else 0.0
    return Offers(quantities=[Offer(part="area", label="the area", unit=area_unit(study), u=u, value=result.area)])
