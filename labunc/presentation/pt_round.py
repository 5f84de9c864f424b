"""A proficiency-testing round's sections."""

from labunc.metrology.pt_round.result import RoundResult, Scores
from labunc.metrology.pt_round.study import RoundStudy
from labunc.presentation.charts import Axis, Chart, Colour, Line, Points, Rules, Series
from labunc.presentation.conformity.wording import result_text
from labunc.presentation.figures import as_given, estimate, figure, fixed, titled, with_unit
from labunc.presentation.sections import Cell, Row, Section, Statement, Table, stated_facts, warning_notices

SCORE_TITLES = ["z", "z′", "ζ", "En"]
EXACT_ASSIGNED = "No uncertainty is stated for the assigned value, so it counts as exact."
LIMITS: list[Series] = [
    Rules("Warning", [-2, 2], Colour.CONTRAST, dashed=True, upright=False),
    Rules("Action", [-3, 3], Colour.BAD, upright=False),
]


def score_cells(scores: Scores) -> list[Cell]:
    limited = ((scores.z, 2), (scores.z_prime, 2), (scores.zeta, 2), (scores.En, 1))
    return [fixed(value, 2, marked=round(abs(value or 0), 9) > limit) for value, limit in limited]


def present_round(study: RoundStudy, result: RoundResult) -> list[Section]:
    assigned, score = result.assigned, "z′" if result.uses_z_prime else "z"
    value = with_unit(estimate(assigned.value, assigned.u or result.sigma_pt), study.unit)
    why = (
        "the assigned value's uncertainty is more than 0.3 σ_pt"
        if result.uses_z_prime
        else "the assigned value's uncertainty is negligible"
    )
    is_exact = study.assigned is not None and study.assigned.U is None
    signals = f"{EXACT_ASSIGNED} Signals are from z." if is_exact else f"Signals are from {score}, since {why}."
    detail = f"The assigned value is {value}, and σ_pt is {with_unit(figure(result.sigma_pt), study.unit)}. {signals}"
    basis = stated_facts(
        ("Description", study.description),
        (
            "Assigned value",
            f"{value} with u = {figure(assigned.u).text}, {'as stated' if study.assigned else 'the robust mean'}",
        ),
        ("σ_pt", f"{figure(result.sigma_pt).text}, {'the robust s' if study.sigma_pt is None else 'as stated'}"),
        (
            "Algorithm A",
            result.robust
            and f"mean {estimate(result.robust.mean, result.robust.s).text}, s {figure(result.robust.s).text}",
        ),
    )
    rows: list[Row] = [
        [
            row.name,
            Cell(result_text(row.value), numeric=True),
            as_given(row.U),
            *score_cells(found),
            found.signal or "not scored",
        ]
        for row, found in zip(study.results, result.scores, strict=True)
    ]
    note = (
        "A score above 2 in size is a warning, and from 3 calls for action; for En the limit is 1. "
        "ζ and En test the participant's own uncertainty."
    )
    return [
        Section("Result", [Statement(result.summary(), detail), *warning_notices(result.warnings)]),
        Section(
            "Scores",
            [
                _chart(result, score),
                Table(["Participant", titled("Result", study.unit), "U", *SCORE_TITLES, "Signal"], rows, note),
            ],
        ),
        Section("Basis", basis),
    ]


def _chart(result: RoundResult, title: str) -> Chart:
    ranked = sorted(
        (value, row.name)
        for row in result.scores
        if (value := row.z_prime if result.uses_z_prime else row.z) is not None
    )
    x, scores, names = (
        [float(at) for at in range(len(ranked))],
        [value for value, _ in ranked],
        [name for _, name in ranked],
    )
    stems = Line("", [v for at in x for v in (at, at, None)], [v for value in scores for v in (0, value, None)])
    return Chart(
        f"The participants in the order of their {title}.",
        [stems, Points("", x, scores, labels=names), *LIMITS],
        Axis("Participant", names),
        Axis(title),
    )
