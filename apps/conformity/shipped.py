"""The specifications and rules that a new installation starts with."""

import csv
from collections.abc import Iterator, Mapping
from importlib.resources import files
from itertools import product

from django.db import transaction

from apps.audit import trail
from apps.conformity import library
from apps.conformity.models import DecisionRule, Requirement, Specification
from labunc.metrology.conformity.study import Rule
from labunc.presentation.conformity.wording import rule_name

PRODUCTS = {"EN 590": "Automotive diesel", "EN 228": "Unleaded petrol"}
CAVEAT = (
    "This is an old edition, and its limits and precision figures are taken from D. "
    "Theodorou's PhD thesis (NTUA, 2015), "
    "not from the standard. Check them against the edition in force."
)
# What the file says only in its notes.
STRICT = {"Flash point": "lower_strict", "Distillation, recovered at 250 °C": "upper_strict"}
IN_WORDS = {"Copper strip corrosion (3 h at 50 °C)": "class 1", "Appearance": "clear and bright"}


def fuel_table() -> list[dict[str, str]]:
    return list(csv.DictReader(files(__package__).joinpath("fuel_limits.csv").read_text(encoding="utf-8").splitlines()))


def requirement_in(row: Mapping[str, str]) -> Requirement | None:
    """A class that has no limit for a property has no requirement."""
    lower, upper = (float(row[side]) if row[side] else None for side in ("lower", "upper"))
    if lower is None and upper is None and row["property"] not in IN_WORDS:
        return None
    return Requirement(
        name=row["property"],
        grade=row["class"],
        unit=row["unit"],
        lower=lower,
        upper=upper,
        wording=IN_WORDS.get(row["property"], ""),
        method=row["method"],
        reproducibility=row["R_formula"] or "; ".join(dict.fromkeys(filter(None, [row["R_lower"], row["R_upper"]]))),
        repeatability=row["r_formula"],
        note=row["note"],
        **{STRICT[row["property"]]: True} if row["property"] in STRICT else {},
    )


def _rules() -> Iterator[dict[str, object]]:
    yield {"basis": "simple"}
    for basis, guard, confidence in product(("iso4259", "uncertainty"), ("acceptance", "rejection"), (0.95, 0.99)):
        yield {"basis": basis, "guard": guard, "confidence": confidence}
    yield {"basis": "uncertainty", "guard": "both", "multiple": 2}


@transaction.atomic
def add_shipped() -> None:
    """Once. Nothing is ever deleted, so a library with a rule in it has had them."""
    trail.lock_trail()
    if DecisionRule.objects.exists():
        return
    for keys in _rules():
        library.add_rule(rule_name(Rule.model_validate(keys)), keys, by=None)
    for name, fuel in PRODUCTS.items():
        rows = [row for row in fuel_table() if row["specification"] == name]
        specification = Specification(name=name, edition=rows[0]["edition"], product=fuel, note=CAVEAT)
        library.save_specification(specification, list(filter(None, map(requirement_in, rows))), by=None)
