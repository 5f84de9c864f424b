"""Limits, rules and verdicts in words."""

from scipy import special

from labunc.metrology.conformity.limits import ISO_4259
from labunc.metrology.conformity.result import WORDS, Decided
from labunc.metrology.conformity.study import Bound, Criteria, Rule, Sample
from labunc.metrology.rounding import percent_text
from labunc.presentation.figures import fixed, plain, size_text, with_unit
from labunc.presentation.sections import Cell

STANCES = {
    "receiving": "A receiver guards acceptance, so as not to take in what is off specification.",
    "supplying": "A supplier guards acceptance, so that what is released will stand a test by others.",
    "inspecting": (
        "An authority guards rejection, so as to act only on what is off specification beyond reasonable doubt."
    ),
}
RISKS = {
    None: "The risk is shared: a result on the limit is as likely to be wrong as right.",
    "acceptance": (
        "The limits move inward. A false acceptance has a chance of at most {risk}; "
        "the supplier carries the risk that a conforming item is rejected."
    ),
    "rejection": (
        "The limits move outward. A false rejection has a chance of at most {risk}; "
        "the user carries the risk that a non-conforming item is accepted."
    ),
    "both": (
        "An outright verdict is wrong with a chance of at most {risk}. Within a guard band of a limit, "
        "it is conditional."
    ),
}


def limits_text(criteria: Criteria) -> str:
    sides = (
        (criteria.lower, ">" if criteria.lower_strict else "≥"),
        (criteria.upper, "<" if criteria.upper_strict else "≤"),
    )
    return with_unit(
        " and ".join(f"{sign} {plain(limit)}" for limit, sign in sides if limit is not None), criteria.unit
    )


def rule_name(rule: Rule) -> str:
    if rule.basis == "simple":
        return "Simple acceptance"
    what = "Four outcomes (ILAC G8)" if rule.guard == "both" else f"Guarded {rule.guard}"
    how = f"{plain(rule.multiple)} u" if rule.multiple is not None else percent_text(rule.confidence or 0.95)
    return f"{what} by {'ISO 4259' if rule.basis == 'iso4259' else 'own uncertainty'}, {how}"


def rule_risk(rule: Rule) -> str:
    if rule.basis == "simple":
        return RISKS[None]
    if rule.basis == "iso4259":
        band = f"The guard band is {ISO_4259[rule.confidence or 0.95]} R. "
        return band + RISKS[rule.guard].format(risk="1.1 %" if rule.confidence == 0.99 else "about 5 %")
    risk = 1 - (rule.confidence or 0.95) if rule.multiple is None else special.ndtr(-rule.multiple)
    return f"The guard band is {-special.ndtri(risk):.3g} u. " + RISKS[rule.guard].format(risk=f"{100 * risk:.2g} %")


def uncertainty_text(criteria: Criteria) -> str:
    parts = []
    for stated, source in (
        (criteria.uncertainty, "the laboratory's own"),
        (criteria.precision, f"from {criteria.specification.method or 'the test method'}"),
    ):
        sizes = [
            f"{key.replace('_', ' ')} = {size_text(size, criteria.unit)}"
            for key, size in stated or ()
            if key != "origin" and size is not None
        ]
        origin = getattr(stated, "origin", None)
        parts += (
            [f"{', '.join(sizes)}, {f'from {origin.label}' if origin and origin.label else source}"] if sizes else []
        )
    return "; ".join(parts) or "Not stated, so there is no probability of conformity"


def result_text(result: float | Bound) -> str:
    if not isinstance(result, Bound):
        return plain(result)
    return f"> {plain(result.greater_than or 0)}" if result.less_than is None else f"< {plain(result.less_than)}"


def results_text(sample: Sample) -> str:
    return sample.observed or "; ".join(map(result_text, sample.results))


def acceptance_text(decided: Decided) -> str:
    """With as many digits as it takes to show on which side of them the value lies."""
    ends = {"≥": decided.acceptance_lower, "≤": decided.acceptance_upper}

    def written(end: float) -> str:
        texts = (plain(float(f"{end:.{digits}g}")) for digits in range(5, 16))
        return next(
            text
            for text in texts
            if decided.value is None
            or (decided.value - float(text)) * (decided.value - end) > 0
            or float(text) == float(f"{end:.15g}")
        )

    return " and ".join(f"{sign} {written(end)}" for sign, end in ends.items() if end is not None)


def verdict_cell(decided: Decided) -> Cell:
    return Cell(WORDS[decided.decision], marked=decided.decision in ("fail", "conditional_fail"))


def probability_cell(probability: float | None) -> Cell:
    """Never rounded to a certainty."""
    if probability is not None and not 0.0005 <= probability < 0.9995:
        return Cell("< 0.1" if probability < 0.5 else "> 99.9", 100 * probability, numeric=True)
    return fixed(None if probability is None else 100 * probability)
