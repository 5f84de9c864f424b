"""Changes to the library of specifications and decision rules."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.services import require_manager
from apps.audit import trail
from apps.common.errors import Refused
from apps.conformity.models import DecisionRule, Requirement, Specification
from apps.studies import links
from apps.studies.models.links import new_token
from labunc.hashing import canonical_hash
from labunc.metrology import StudyError
from labunc.metrology.conformity.evaluation import decide
from labunc.metrology.conformity.study import Criteria, Rule
from labunc.metrology.validation import validated
from labunc.presentation.conformity.wording import limits_text

SPECIFICATION, RULE = "specification", "rule"
MAX_REQUIREMENTS = 1000


def family_of(name: str, edition: str) -> str:
    return f"{SPECIFICATION}:{canonical_hash([name, edition])[:24]}"


@transaction.atomic
def save_specification(
    specification: Specification, requirements: Sequence[Requirement], *, by: User | None
) -> Specification:
    """As the next version of its name and edition. `by` is None for those that are shipped."""
    if by:
        require_manager(by)
    trail.lock_trail()
    _check(requirements)
    before = Specification.objects.filter(name=specification.name, edition=specification.edition).first()
    specification.pk, specification.version, specification.confirmed_by = None, before.version + 1 if before else 1, by
    specification.basis = links.publish(
        family_of(specification.name, specification.edition),
        SPECIFICATION,
        f"{specification}, version {specification.version}",
        reverse("specification_version", args=[token := new_token()]),
        {row.part: row.criteria() for row in requirements},
        token=token,
        parts=[
            [row.part, f"{row}: {limits_text(Criteria.model_validate(row.criteria()))}"]
            for row in requirements
            if not row.wording
        ],
    )
    specification.save()
    for row in requirements:
        row.pk, row.specification = None, specification
    Requirement.objects.bulk_create(requirements)
    old, new = (
        {part: str(keys) for part, keys in version.basis.content.items()} if version else {}
        for version in (before, specification)
    )
    trail.record("specification saved", specification, by=by, label=specification.basis.label, before=old, after=new)
    return specification


def _check(requirements: Sequence[Requirement]) -> None:
    if not 0 < len(requirements) <= MAX_REQUIREMENTS:
        raise Refused(_("A specification has from 1 to %s rows.") % MAX_REQUIREMENTS)
    faults, seen = [], set()
    for number, row in enumerate(requirements, 1):
        try:
            if row.part in seen:
                raise Refused(_("It is given twice."))
            seen.add(row.part)
            if row.wording and (row.lower, row.upper) != (None, None):
                raise Refused(_("Give limits or a requirement in words, not both."))
            if not row.wording:
                decide(validated(Criteria, row.criteria()), Rule(basis="simple"))
        except (Refused, StudyError, ValueError) as error:
            faults.append(_("Row %(number)s, %(row)s: %(cause)s") % {"number": number, "row": row, "cause": error})
    if faults:
        raise Refused("\n".join(faults))


@transaction.atomic
def confirm(specification: Specification, *, by: User, reason: str) -> Specification:
    require_manager(by)
    trail.lock_trail()
    if Specification.objects.filter(pk=specification.pk, confirmed_by=None).update(confirmed_by=by):
        trail.record("specification confirmed", specification, by=by, label=specification.basis.label, reason=reason)
    return specification


@transaction.atomic
def retire(record: Specification | DecisionRule, *, by: User, reason: str) -> None:
    require_manager(by)
    trail.lock_trail()
    links.end(record.basis.family, "withdrawn")
    trail.record(f"{record._meta.verbose_name} withdrawn", record, by=by, reason=reason)


@transaction.atomic
def add_rule(name: str, keys: Mapping[str, Any], *, by: User | None) -> DecisionRule:
    if by:
        require_manager(by)
    trail.lock_trail()
    try:
        validated(Rule, keys)
    except StudyError as error:
        raise Refused(error.message.replace("The study", _("The rule"))) from None
    basis = links.publish(f"{RULE}:{new_token()}", RULE, name, reverse("rules"), keys)
    rule = DecisionRule.objects.create(name=name, basis=basis)
    trail.record("decision rule created", rule, by=by, after=keys)
    return rule
