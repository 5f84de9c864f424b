"""Gather the records of a method, or of a period, into an audit pack."""

import json
from dataclasses import dataclass
from datetime import date
from typing import IO

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.audit.models import Event
from apps.certificates.models import Certificate
from apps.common.days import start_of
from apps.common.errors import Refused
from apps.common.records import facts_of
from apps.conformity.models import Specification
from apps.files.models import StoredFile
from apps.methods.models import Method
from apps.proof.models import SelfValidation
from apps.reports.models import MethodReport, Report
from apps.studies import facts
from apps.studies.chain import bases_behind
from apps.studies.kinds import decision_kinds
from apps.studies.models import Basis, Dependency, Revision
from labunc import __version__
from labunc.presentation.writers.spreadsheet import csv_bytes
from labunc.proof import packs
from labunc.proof.packs import PackWriter, safe_name

MAX_REVISIONS = 2000
READ_ME = """An audit pack from labunc

index.csv        the studies in this pack
reports/         the methods' uncertainty reports
studies/         for each approved revision: its PDF, study file, result, signatures and original uploads
certificates/    the certificates that they rest on, with any scans
validation/      the latest self-validation of the software
events.jsonl     the audit events about all of these
manifest.json    the SHA-256 of every file

To check every hash and recompute every result, with no database:

    labunc verify PACK.zip

To be sure that the pack was not rebuilt as a whole, search the laboratory's audit trail for the hash that the command
prints, or give any PDF in it to the laboratory's "Check a PDF" page.
"""


@dataclass(frozen=True)
class Selection:
    """What was in force at any time in the period, and all that it rests on."""

    method: Method | None = None
    since: date | None = None
    until: date | None = None

    def __str__(self) -> str:
        parts = [
            self.method and self.method.code,
            self.since and f"from {self.since}",
            self.until and f"to {self.until}",
        ]
        return " ".join(map(str, filter(None, parts))) or "everything"

    def revisions(self) -> QuerySet[Revision]:
        chosen = Revision.objects.filter(approved_at__isnull=False)
        if self.method:
            chosen = chosen.filter(study__method=self.method)
        if self.until:
            chosen = chosen.filter(approved_at__lt=start_of(self.until, days_later=1))
        if self.since:
            chosen = chosen.exclude(ended_at__lt=start_of(self.since))
            # A decision never ends, so it belongs to the period in which it was made.
            chosen = chosen.exclude(study__kind__in=decision_kinds(), approved_at__lt=start_of(self.since))
        behind = Dependency.objects.filter(revision__in=chosen).values("basis__revision")
        return Revision.objects.filter(Q(pk__in=chosen) | Q(pk__in=behind)).order_by("study_id", "number")

    def reports(self) -> QuerySet[MethodReport]:
        reports = MethodReport.objects.filter(method=self.method) if self.method else MethodReport.objects.all()
        return reports.filter(approved_at__lt=start_of(self.until, days_later=1)) if self.until else reports


def write_pack(file: IO[bytes], selection: Selection, *, by: User) -> None:
    chosen = list(selection.revisions().values_list("pk", flat=True)[: MAX_REVISIONS + 1])
    if not chosen:
        raise Refused(_("No approved study matches. Choose another method, or a longer period."))
    if len(chosen) > MAX_REVISIONS:
        raise Refused(_("A pack holds up to %s revisions. Choose one method, or a shorter period.") % MAX_REVISIONS)
    pack, subjects = PackWriter(file), {f"method:{selection.method.pk}"} if selection.method else set()
    pack.add("README.txt", READ_ME.encode())
    index = [["Folder", "Method", "Kind", "Title", "Result", "State", "Approved on"]]
    for revision in Revision.objects.filter(pk__in=chosen).select_related("study__method").order_by("id").iterator(10):
        index.append(_add_revision(pack, revision))
        subjects |= {f"study:{revision.study_id}", f"method:{revision.study.method_id}"}
    pack.add("index.csv", csv_bytes(index))
    bases = Basis.objects.filter(dependants__revision__in=chosen)
    subjects |= set(bases.values_list("family", flat=True))
    subjects |= {
        f"specification:{pk}" for pk in Specification.objects.filter(basis__in=bases).values_list("pk", flat=True)
    }
    for certificate in Certificate.objects.filter(basis__in=bases).select_related("basis", "equipment"):
        _add_certificate(pack, certificate)
    for report in selection.reports():
        pack.add(f"reports/{report.file_stem}.pdf", report.file.read())
        subjects.add(f"method:{report.method_id}")
    if run := SelfValidation.objects.first():
        pack.add(f"validation/{timezone.localdate(run.at)}.pdf", run.file.read())
        subjects.add(f"selfvalidation:{run.pk}")
    # Last, so that everything packed has its event.
    events = Event.objects.filter(subject__in=subjects).order_by("number")
    lines = (json.dumps({**event.content(), "hash": event.hash}) + "\n" for event in events.iterator(200))
    pack.add(packs.EVENTS, "".join(lines).encode())
    about = {"laboratory": Laboratory.get().name, "holds": str(selection), "made_by": by.signature}
    pack.close(**about, made_at=timezone.now().isoformat(timespec="seconds"), labunc=__version__)


def _add_revision(pack: PackWriter, revision: Revision) -> list[str]:
    revision.check_intact()
    folder = f"studies/{revision.file_stem}"
    uploads = {upload["sha256"]: upload["name"] for upload in revision.uploads()}
    record = {
        "title": revision.title,
        "state": revision.state,
        "signatures": dict(facts.signatures(revision)),
        "rests_on": [basis.label for basis in bases_behind(revision)],
        "versions": revision.versions,
        "content_hash": revision.content_hash,
        "uploads": uploads,
    }
    for name, data in ((packs.RECORD, record), (packs.STUDY, revision.document), (packs.RESULT, revision.result)):
        pack.add_json(f"{folder}/{name}", data)
    for number, (digest, name) in enumerate(uploads.items(), 1):
        pack.add(f"{folder}/uploads/{number} {safe_name(name)}", StoredFile.objects.get(pk=digest).read())
    if report := Report.of(revision):
        pack.add(f"{folder}/{revision.file_stem}.pdf", report.file.read())
    state = revision.state if report else f"{revision.state}; its PDF is not made yet"
    about = [str(revision.study.method or ""), revision.study.kind, revision.title, revision.summary, state]
    return [folder, *about, str(timezone.localdate(revision.approved_at))]


def _add_certificate(pack: PackWriter, certificate: Certificate) -> None:
    stem = f"certificates/{certificate.pk} {safe_name(f'{certificate.equipment.code} {certificate.number}')}"
    about = {"item": str(certificate.equipment), "state": certificate.basis.lapse() or "valid"}
    pack.add_json(f"{stem}.json", facts_of(certificate) | about | {"figures": certificate.basis.content})
    if certificate.scan:
        pack.add(f"{stem}.pdf", certificate.scan.read())
