"""The worker's task that makes a revision's PDF."""

from django.utils.translation import gettext as _

from apps.accounts.cover import laboratory_cover
from apps.common.errors import Refused
from apps.files.models import StoredFile
from apps.jobs.models import Job
from apps.jobs.tasks import Store, Task
from apps.reports.models import Report
from apps.studies import chain, facts
from apps.studies.drafting import record
from apps.studies.models import Revision
from apps.studies.review import REPORT_TASK, report_subject
from labunc.metrology.progress import Progress
from labunc.presentation.sections import Facts, Section
from labunc.presentation.writers.pdf import write_pdf


def revision_pdf(revision: Revision) -> bytes:
    is_approved = revision.approved_at is not None
    state = _("Approved") if is_approved else _("%s: not approved, and not for use") % revision.get_state_display()
    rows = [(_("State"), state), *facts.signatures(revision)]
    if revision.study.method:
        rows.insert(0, (_("Method"), str(revision.study.method)))
    if is_approved and (before := revision.last_approved_before()):
        rows.append((_("Replaces"), str(before)))
    cover = laboratory_cover(
        str(revision.study.editor.title),
        revision.title,
        str(revision),
        footer=_("Content SHA-256: %s") % revision.content_hash,
        watermark="" if is_approved else _("DRAFT"),
    )
    closing = Section(_("Record"), [Facts(facts.provenance(revision))])
    return write_pdf(cover, [Section("", [Facts(rows)]), *revision.sections(), *chain.traceability(revision), closing])


def _make(job: Job, progress: Progress) -> Store:
    revision = Revision.objects.get(pk=job.arguments["revision"])
    if revision.result is None:
        raise Refused("The draft was edited, and has no result now. Calculate it again.")
    pdf = revision_pdf(revision)

    def store() -> None:
        if Report.of(revision) is None:
            report = Report.objects.create(
                revision=revision,
                subject=report_subject(revision),
                is_approved=revision.approved_at is not None,
                file=StoredFile.keep(pdf),
            )
            action = "report issued" if report.is_approved else "draft PDF made"
            record(action, revision, by=None, after={"SHA-256 of the PDF": report.file_id})

    return store


MAKE_REPORT = Task(REPORT_TASK, _make)
