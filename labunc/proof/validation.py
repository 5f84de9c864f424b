"""Self-validation: run every shipped case here, and report what was expected and what was computed."""

import platform
from dataclasses import dataclass
from typing import Any

from labunc.examples import Example, examples
from labunc.examples.checking import Check, check_example
from labunc.metrology.progress import Progress, silent
from labunc.presentation.sections import Block, Cell, Facts, Paragraph, Row, Section, Statement, Table
from labunc.versions import software_versions

HEADING, TITLE = "Self-validation", "Reference cases, recomputed on this installation"


@dataclass(frozen=True)
class Case:
    example: Example
    checks: list[Check]

    @property
    def misses(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]


@dataclass(frozen=True)
class Validation:
    cases: list[Case]

    @property
    def passed(self) -> bool:
        return bool(self.cases) and not any(case.misses for case in self.cases)

    def __str__(self) -> str:
        checks, missed = sum(len(case.checks) for case in self.cases), sum(len(case.misses) for case in self.cases)
        return (
            f"{'Passed' if self.passed else 'Failed'}: {checks - missed} of {checks} checks, in {len(self.cases)} cases"
        )

    def sections(self) -> list[Section]:
        published = [case for case in self.cases if case.example.is_published]
        constructed = [case for case in self.cases if not case.example.is_published]
        detail = (
            f"{len(published)} cases take their data from a publication. {len(constructed)} are constructed: they test "
            "limits and refusals, and their expected values are not published ones."
        )
        software = ", ".join(f"{name} {number}" for name, number in software_versions().items())
        summary: list[Block] = [
            Statement(str(self), detail),
            Facts([("Software", software), ("Computer", f"{platform.node()}, {platform.platform()}")]),
            Paragraph(
                "This is evidence for ISO/IEC 17025:2017, 7.11.2, that the calculations work on this computer. It does "
                "not check the laboratory's own models or data. Published is the figure as the source prints it. "
                "Expected is the one that the result is held to; where the two differ beyond rounding, a note says why."
            ),
        ]
        rows: list[Row] = [
            [case.example.name, origin, Cell(str(len(case.checks)), numeric=True), _verdict(not case.misses)]
            for origin, cases in (("published", published), ("constructed", constructed))
            for case in cases
        ]
        return [
            Section("Outcome", summary),
            Section("The cases", [Table(["Case", "Origin", "Checks", "Outcome"], rows)]),
            *(_section("Published", case) for case in published),
            *(_section("Constructed", case) for case in constructed),
        ]


def validate(progress: Progress = silent) -> Validation:
    cases: list[Case] = []
    for example in examples().values():
        progress(len(cases) / len(examples()), example.name[:100])
        cases.append(Case(example, check_example(example)))
    return Validation(cases)


def _verdict(passed: bool) -> Cell:
    return Cell("pass" if passed else "MISS", marked=not passed)


def _text(value: Any) -> str:
    return f"{value:.9g}" if isinstance(value, float) else "none" if value is None else str(value)


def _section(origin: str, case: Case) -> Section:
    notes = list(dict.fromkeys(check.note for check in case.checks if check.note))
    rows: list[Row] = [
        [
            check.path.replace(".", " › ") + (f" [{notes.index(check.note) + 1}]" if check.note else ""),
            str(check.published),
            _text(check.expected),
            _text(check.computed),
            "exact" if check.tolerance is None else f"± {check.tolerance:.3g}",
            _verdict(check.passed),
        ]
        for check in case.checks
    ]
    about = [("Case", case.example.name), ("Source", case.example.source), ("Note", case.example.case.get("note"))]
    columns = ["Figure", "Published", "Expected", "Computed", "Tolerance", "Outcome"]
    table = Table(columns, rows, " ".join(f"[{number}] {note}" for number, note in enumerate(notes, 1)))
    return Section(f"{origin}: {case.example.study['title']}", [Facts([(k, v) for k, v in about if v]), table])
