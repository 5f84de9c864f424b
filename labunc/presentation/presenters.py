"""Which function presents each kind."""

from collections.abc import Callable
from typing import Any

from labunc.metrology.schema import Result, Study
from labunc.presentation.budget.presenter import present_budget
from labunc.presentation.conformity.presenter import present_assessment, present_conformity
from labunc.presentation.curve.presenter import present_curve
from labunc.presentation.homogeneity import present_homogeneity
from labunc.presentation.outline import present_outline
from labunc.presentation.precision import present_precision
from labunc.presentation.pt_round import present_round
from labunc.presentation.risk import present_risk
from labunc.presentation.sampling.presenter import present_sampling
from labunc.presentation.sections import Facts, Section
from labunc.presentation.topdown import present_topdown

PRESENTERS: dict[str, Callable[[Any, Any], list[Section]]] = {
    "budget": present_budget,
    "curve": present_curve,
    "conformity": present_conformity,
    "assessment": present_assessment,
    "risk": present_risk,
    "precision": present_precision,
    "homogeneity": present_homogeneity,
    "pt_round": present_round,
    "topdown": present_topdown,
    "outline": present_outline,
    "sampling": present_sampling,
}


def present(study: Study, result: Result) -> list[Section]:
    files = Facts([(upload.name, f"SHA-256 {upload.sha256}") for upload in study.files])
    sections = [*PRESENTERS[study.kind](study, result), Section("Original files", [files] if study.files else [])]
    return [section for section in sections if section.blocks]
