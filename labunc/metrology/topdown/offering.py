"""What an approved top-down estimate offers."""

from labunc.metrology.offers import Offer, Offers, Uncertainty, as_percentage
from labunc.metrology.topdown.result import TopdownResult
from labunc.metrology.topdown.study import TopdownStudy


def topdown_offers(study: TopdownStudy, result: TopdownResult) -> Offers:
    """An interval that is not symmetric is offered by its wider side."""
    expanded = {"pooled": ("reproducibility from PT", result.pooled and result.pooled.U)}
    if result.u:
        expanded = {"adopted": ("from quality control", max(result.adopted)), **expanded}
    standard = {part: (label, size / result.k) for part, (label, size) in expanded.items() if size}
    standard |= {
        part: (label, size)
        for part, label, size in (
            ("within_lab", "within-laboratory scatter", result.u_within_lab),
            ("bias", "bias", result.u_bias),
        )
        if size
    }
    return Offers(
        quantities=[
            Offer(part=part, label=label, unit=study.unit, u=as_percentage(u) if study.relative else u)
            for part, (label, u) in standard.items()
        ],
        uncertainties=[
            Uncertainty(
                part=part, label=label, unit=study.unit, k=result.k, **{"U_percent" if study.relative else "U": size}
            )
            for part, (label, size) in expanded.items()
            if size
        ],
    )
