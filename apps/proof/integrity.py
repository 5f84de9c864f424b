"""Whether what is stored is still what the audit trail recorded."""

from collections.abc import Iterator

from apps.audit import trail
from apps.audit.models import Event
from apps.common.errors import Damaged
from apps.files.models import StoredFile
from apps.reports.models import MethodReport, Report
from apps.studies.models import Revision


def check_as_approved(revision: Revision) -> None:
    """Whoever changed a result could also change the hash beside it, but not the one in the chain."""
    revision.check_intact()
    events = Event.objects.filter(subject=f"study:{revision.study_id}", action="approved")
    event = events.filter(label__startswith=f"{revision}:").first()
    if revision.result is None or event is None or event.after.get("hash") != revision.content_hash:
        raise Damaged(f"The content of {revision} is not what the audit trail says was approved.")


def is_recorded(report: Report | MethodReport) -> bool:
    subject = report.revision.study if isinstance(report, Report) else report.method
    events = Event.objects.filter(subject=trail.subject_of(subject), action__contains="report")
    return any(after.get("SHA-256 of the PDF") == report.file_id for after in events.values_list("after", flat=True))


def damaged_records() -> Iterator[str]:
    for revision in Revision.objects.filter(approved_at__isnull=False).iterator(20):
        try:
            check_as_approved(revision)
        except Damaged as damage:
            yield damage.args[0]
    for file in StoredFile.objects.iterator(5):
        try:
            file.read()
        except Damaged as damage:
            yield damage.args[0]
    for reports in (Report.objects.filter(is_approved=True), MethodReport.objects.all()):
        yield from (
            f"{report} is not the file that was issued." for report in reports.iterator() if not is_recorded(report)
        )
