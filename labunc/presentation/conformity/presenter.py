"""The statement of conformity (ISO/IEC 17025, 7.8.6), for one property or for a whole specification."""

from labunc.metrology.conformity.result import AssessmentResult, ConformityResult
from labunc.metrology.conformity.study import AssessmentStudy, ConformityStudy, Property, Rule, Specification
from labunc.metrology.errors import listing
from labunc.presentation.conformity import pictures, wording
from labunc.presentation.figures import as_given, figure, titled, with_unit
from labunc.presentation.sections import (
    Block,
    Cell,
    Notice,
    Row,
    Section,
    Statement,
    Table,
    stated_facts,
    warning_notices,
)

MAX_VERDICTS_UP_FRONT = 30  # more would bury the basis of the decision
SCOPE = "This applies to the samples named here, as they were received."


def _named(specification: Specification) -> str:
    grade = specification.grade and f"class {specification.grade}"
    return ", ".join(filter(None, [specification.name, specification.product, grade])) or "the stated limits"


def _rule_notice(rule: Rule, stance: str | None) -> Notice:
    name = rule.origin.label if rule.origin and rule.origin.label else wording.rule_name(rule)
    return Notice("info", name, f"{wording.rule_risk(rule)} {wording.STANCES.get(stance or '', '')}".strip())


def _caveat(specification: Specification, about: str) -> list[Block]:
    return [Notice("warning", about, specification.note)] if specification.note else []


def present_conformity(study: ConformityStudy, result: ConformityResult) -> list[Section]:
    specification, rule = study.specification, study.rule or Rule(basis="simple")
    what = f"{specification.property or 'the result'} {wording.limits_text(study)}"
    answer = Statement(result.summary(), f"Against {_named(specification)}: {what}. {SCOPE}")
    basis = stated_facts(
        ("Description", study.description),
        ("Specification", specification.origin.label if specification.origin else specification.name),
        ("Requirement", what),
        ("Test method", specification.method),
        ("Decision rule", wording.rule_name(rule)),
        ("Uncertainty", wording.uncertainty_text(study)),
    )
    unsettled = [position for position, sample in enumerate(result.samples) if sample.depends_on_rule]
    verdicts = [Section("Verdicts", [_samples(study, result, list(range(len(result.samples))))])]
    early, late = (verdicts, []) if len(result.samples) <= MAX_VERDICTS_UP_FRONT else ([], verdicts)
    return [
        Section(
            "Statement of conformity",
            [
                answer,
                _rule_notice(rule, study.stance),
                *_caveat(specification, "About this limit"),
                *warning_notices(result.warnings),
            ],
        ),
        *early,
        Section("The results against the limits", pictures.batch(study, result)),
        Section("Basis of the decision", basis),
        Section("Under other rules", _comparisons(result)),
        Section("Samples whose verdict depends on the rule", [_samples(study, result, unsettled)] if unsettled else []),
        *late,
    ]


def _samples(study: ConformityStudy, result: ConformityResult, positions: list[int]) -> Table:
    keys = [key for key in ("site", "date") if any(getattr(sample, key) for sample in study.samples)]
    rows: list[Row] = [
        [
            decided.name,
            wording.verdict_cell(decided),
            *(str(getattr(sample, key) or "") for key in keys),
            wording.results_text(sample),
            as_given(decided.value and float(f"{decided.value:.8g}")),
            wording.acceptance_text(decided),
            wording.probability_cell(decided.probability),
        ]
        for sample, decided in ((study.samples[n], result.samples[n]) for n in positions)
    ]
    columns = [
        "Sample",
        "Verdict",
        *map(str.capitalize, keys),
        titled("Results", study.results_unit or study.unit),
        titled("Mean", study.unit),
    ]
    return Table([*columns, "Accepted if", "Probability of\nconformity (%)"], rows)


def _comparisons(result: ConformityResult) -> list[Block]:
    if len(result.comparisons) < 2:
        return []
    rows: list[Row] = [
        [
            wording.rule_name(Rule.model_validate(row.model_dump(include={"basis", "guard", "confidence"}))),
            *map(as_given, (row.failed, *row.failed_by_replicates)),
        ]
        for row in result.comparisons
    ]
    note = (
        f"How many of the {len(result.samples)} samples would not conform: as measured, "
        "and if each value were the mean of so many results."
    )
    return [Table(["Rule", "As measured", "1 result", "2 results", "3 results"], rows, note)]


def present_assessment(study: AssessmentStudy, result: AssessmentResult) -> list[Section]:
    rules = {
        wording.rule_name(rule): rule
        for stated in study.properties
        if not stated.requirement and (rule := stated.rule or study.rule)
    }
    answer: list[Block] = [Statement(result.summary(), f"Against {_named(study.specification)}. {SCOPE}")]
    if missing := [stated.name for stated in study.properties if len(stated.samples) < len(result.samples)]:
        answer.append(
            Notice(
                "warning", "Not tested", f"{listing(missing, 8)}. Without them, the whole cannot be said to conform."
            )
        )
    main = wording.rule_name(study.rule) if study.rule else ""
    answer += [_rule_notice(rule, study.stance if name == main else None) for name, rule in rules.items()]
    tested = [stated for stated in study.properties if stated.samples]
    caveats = [(stated.name, stated.specification.note) for stated in tested]
    taken = tested[0].samples[0]
    about = stated_facts(
        ("Description", study.description),
        ("Specification", study.specification.origin.label if study.specification.origin else study.specification.name),
        *((("Site", taken.site), ("Date", taken.date)) if len(result.samples) == 1 else ()),
    )
    basis: list[Row] = [
        [stated.name, stated.specification.method or "", wording.rule_name(rule), wording.uncertainty_text(stated)]
        for stated in tested
        if not stated.requirement and (rule := stated.rule or study.rule)
    ]
    overall: list[Row] = [[sample.name, wording.verdict_cell(sample)] for sample in result.samples]
    return [
        Section(
            "Statement of conformity",
            [*answer, *_caveat(study.specification, "About this specification"), *warning_notices(result.warnings)],
        ),
        Section("Overall verdicts", [Table(["Sample", "Verdict"], overall)] if len(overall) > 1 else []),
        Section("Each property", [_properties(study, result)]),
        Section("The results against the limits", pictures.properties(study, result)),
        Section(
            "Basis of the decision",
            [*about, *([Table(["Property", "Method", "Rule", "Uncertainty"], basis)] if basis else [])],
        ),
        Section("Notes on the limits", stated_facts(*caveats)),
    ]


def _properties(study: AssessmentStudy, result: AssessmentResult) -> Table:
    def requirement(stated: Property) -> str:
        return stated.requirement or wording.limits_text(stated)

    rows: list[Row] = []
    for stated, found in zip(study.properties, result.properties, strict=True):
        for sample, decided in zip(stated.samples, found.samples, strict=True):
            name = stated.name if len(result.samples) == 1 else f"{stated.name}, {sample.name}"
            measured = with_unit(
                wording.results_text(sample), None if stated.requirement else stated.results_unit or stated.unit
            )
            rows.append(
                [
                    name,
                    wording.verdict_cell(decided),
                    measured,
                    requirement(stated),
                    wording.acceptance_text(decided),
                    wording.probability_cell(decided.probability),
                ]
            )
        rows += [] if stated.samples else [[stated.name, Cell("not tested"), "", requirement(stated), "", figure(None)]]
    return Table(["Property", "Verdict", "Result", "Requirement", "Accepted if", "Probability (%)"], rows)
