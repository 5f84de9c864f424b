"""What an approved budget offers."""

from itertools import combinations

from labunc.metrology.budget.result import BudgetResult
from labunc.metrology.budget.study import BudgetStudy
from labunc.metrology.offers import Offer, Offers, Uncertainty
from labunc.metrology.statistics import percent_of


def budget_offers(study: BudgetStudy, result: BudgetResult) -> Offers:
    uncertainties = []
    for output in result.outputs:
        gum, run = output.gum, output.monte_carlo
        widths = {"gum": ("GUM", gum.U, gum.k)}
        if run:
            half_width = (run.interval[1] - run.interval[0]) / 2
            widths["monte_carlo"] = ("Monte Carlo", half_width, half_width / run.u if run.u else gum.k)
        uncertainties += [
            Uncertainty(
                part=f"{output.name}.{method}",
                label=f"{output.name} by {'the ' * (method == 'gum')}{words}",
                unit=output.unit,
                k=k,
                U=expanded,
                U_percent=percent_of(expanded, gum.value),
                level=gum.value,
            )
            for method, (words, expanded, k) in widths.items()
        ]
    pairs = combinations(enumerate(result.outputs), 2)
    return Offers(
        quantities=[
            Offer(part=o.name, label=o.name, unit=o.unit, u=o.gum.u, dof=o.gum.dof, value=o.gum.value)
            for o in result.outputs
        ],
        correlations=[
            (a.name, b.name, r) for (i, a), (j, b) in pairs if (r := result.correlation.gum[i][j]) is not None
        ],
        uncertainties=uncertainties,
    )
