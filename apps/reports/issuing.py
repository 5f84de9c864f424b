"""Approve a method's uncertainty report."""

from django.db import transaction
from django.utils.translation import gettext as _

from apps.accounts.cover import laboratory_cover
from apps.accounts.models import User
from apps.accounts.services import require_manager
from apps.audit import trail
from apps.common.errors import Refused
from apps.files.models import StoredFile
from apps.methods.estimates import declared
from apps.reports.evidence import Evidence
from apps.reports.method_sections import method_sections
from apps.reports.models import MethodReport
from apps.studies.facts import signed
from labunc.presentation.sections import Section, stated_facts
from labunc.presentation.writers.pdf import write_pdf


def issue_report(method: int, *, by: User, seen_hash: str, reason: str = "") -> MethodReport:
    """The PDF is set before the trail is locked, so the records are checked both before and after."""
    require_manager(by)
    evidence = _checked(method, seen_hash, reason)
    report = MethodReport(
        method_id=method, edition=len(evidence.editions) + 1, fingerprint=seen_hash, reason=reason, approved_by=by
    )
    head = stated_facts(
        (_("Approved by"), signed(by, report.approved_at)),
        (_("Replaces"), evidence.editions[0] if evidence.editions else None),
        (_("Reason"), reason),
    )
    footer = _("SHA-256 of the records reported: %s") % seen_hash
    cover = laboratory_cover(_("Uncertainty report"), str(evidence.method), str(report), footer=footer)
    pdf = write_pdf(cover, [Section("", head), *method_sections(evidence)])
    with transaction.atomic():
        trail.lock_trail()
        if _checked(method, seen_hash, reason).editions != evidence.editions:
            raise Refused(_("Someone has just approved an edition. Read that first."))
        report.file = StoredFile.keep(pdf)
        report.save()
        after = {"report": str(report), "SHA-256 of the PDF": report.file_id}
        trail.record("uncertainty report approved", evidence.method, by=by, after=after, reason=reason)
    return report


def _checked(method: int, seen_hash: str, reason: str) -> Evidence:
    evidence = Evidence.of(method)
    if evidence.fingerprint != seen_hash:
        raise Refused(_("The records have changed since you opened the report. Read it again first."))
    if declared(evidence.method) is None:
        raise Refused(_("Declare the method's uncertainty first."))
    if evidence.editions and evidence.editions[0].fingerprint == seen_hash:
        raise Refused(_("Nothing has changed since %s.") % evidence.editions[0])
    if evidence.lapses and not reason.strip():
        raise Refused(_("It rests on records that are out of date. Say why it can be approved all the same."))
    if evidence.editions and not reason.strip():
        raise Refused(_("Say why it replaces %s.") % evidence.editions[0])
    return evidence
