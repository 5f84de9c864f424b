"""What an approved calibration curve offers."""

import math
from itertools import combinations

import numpy as np

from labunc.metrology.curve.fit import Fit
from labunc.metrology.curve.result import CurveResult
from labunc.metrology.curve.study import CurveStudy
from labunc.metrology.offers import Offer, Offers


def coefficient_unit(study: CurveStudy, name: str) -> str | None:
    if name == "b0" or not study.x_unit:
        return study.y_unit
    return f"{f'({study.y_unit})' if study.y_unit else 1}/({study.x_unit})" + (f"^{name[1:]}" if name != "b1" else "")


def curve_offers(study: CurveStudy, result: CurveResult) -> Offers:
    """The coefficients, and what was read from the curve. All of them rest on the one fit, and are correlated by it."""
    fit, dof = Fit(study), result.coefficient_dof
    offers = [
        Offer(
            part=c.name,
            label=f"coefficient {c.name}",
            unit=coefficient_unit(study, c.name),
            u=c.u,
            dof=dof,
            value=c.value,
        )
        for c in result.coefficients
    ]
    loadings = list(fit.to_plain() @ fit.root)
    for row, found in zip(study.at, result.at, strict=True):
        offers.append(
            Offer(
                part=f"at.{row.name}",
                label=f"the curve at {row.name}",
                unit=study.y_unit,
                u=found.u,
                dof=dof,
                value=found.value,
            )
        )
        loadings.append(fit.basis(np.array([row.x]))[0] @ fit.root)
    for read in result.unknowns[:50]:
        offers.append(
            Offer(
                part=f"unknown.{read.name}",
                label=f"unknown {read.name}",
                unit=study.x_unit,
                u=read.u,
                dof=read.dof,
                value=read.value,
            )
        )
        loadings.append(-fit.basis(np.array([read.value]))[0] @ fit.root / fit.polynomial().deriv()(read.value))
    uncertain = [
        (offer.part, loading / float(offer.u)) for offer, loading in zip(offers, loadings, strict=True) if offer.u
    ]
    return Offers(
        quantities=offers,
        correlations=[
            (a, b, float(np.clip(first @ second, -1, 1))) for (a, first), (b, second) in combinations(uncertain, 2)
        ],
        one_sample=[offer.part for offer in offers if dof and offer.dof and math.isclose(offer.dof, dof)],
    )
