"""What an approved sampling campaign offers."""

import math

from labunc.metrology.offers import Offer, Offers, Uncertainty, as_percentage
from labunc.metrology.sampling.result import SamplingResult
from labunc.metrology.sampling.study import SamplingStudy


def sampling_offers(study: SamplingStudy, result: SamplingResult) -> Offers:
    """As percentages, which carry over to other levels. On the log scale, s is the relative uncertainty already."""
    adopted, single = result.adopted, result.plans[0]
    level = math.exp(adopted.mean) if result.method == "log" else adopted.mean
    bias = (result.u_bias or 0.0) / (level if result.method == "log" else 1)

    def size(s: float) -> float | str:
        return as_percentage(100 * s / (1 if result.method == "log" else abs(level))) if level else s

    # Replicates do not lessen a bias, so it goes with the part that they leave alone.
    parts = {"u_sampling": size(math.hypot(adopted.s_sampling, bias)), "u_analysis": size(adopted.s_analysis)}
    whole = size(math.hypot(adopted.s_measurement, bias))
    percent = 100 * (single.factor - 1) if single.factor else single.U_percent
    label = "sampling and analysis" + (" (the upper side of the factor)" if single.factor else "")
    return Offers(
        quantities=[
            Offer.model_validate(
                {"part": "measurement", "label": "sampling and analysis", "unit": study.unit, "u": whole, **parts}
            ),
            Offer(part="sampling", label="sampling alone", unit=study.unit, u=size(adopted.s_sampling)),
        ],
        uncertainties=[
            Uncertainty(
                part="measurement", label=label, unit=study.unit, k=result.k, U=single.U, U_percent=percent, level=level
            )
        ],
    )
