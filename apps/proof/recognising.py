"""Whether this installation issued a PDF, and whether it is still current."""

from dataclasses import dataclass

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.certificates.models import Certificate
from apps.proof.integrity import is_recorded
from apps.proof.models import SelfValidation
from apps.reports.evidence import Evidence
from apps.reports.models import MethodReport, Report
from apps.studies import links
from apps.studies.models import State
from labunc.versions import software_versions


@dataclass(frozen=True)
class Recognition:
    level: str
    title: str
    text: str
    link: str = ""


def recognise(sha256: str) -> Recognition:
    report = Report.objects.filter(file=sha256).first() or MethodReport.objects.filter(file=sha256).first()
    if isinstance(report, Report) and not report.is_approved:
        text = _("It was made from %s before any approval, and is not for use.") % report.revision
        return Recognition("warning", _("Made here, as a draft."), text, report.revision.get_absolute_url())
    if report and is_recorded(report):
        return _of_a_study(report) if isinstance(report, Report) else _of_a_method(report)
    if run := SelfValidation.objects.filter(file=sha256).first():
        changed = "" if run.versions == software_versions() else _("The software has changed since it was run.")
        return _issued(f"{run}. {run.outcome}.", changed, run.get_absolute_url())
    if certificate := Certificate.objects.filter(scan=sha256).first():
        text = _("It is the scan of %(name)s: %(state)s.") % {"name": certificate, "state": certificate.standing[1]}
        return Recognition("info", _("On file here, and issued by someone else."), text, certificate.basis.link)
    text = _(
        "No record here has these bytes. The file comes from elsewhere, or was changed; even saving it again in a PDF "
        "viewer changes it. Printouts, such as the scope summary, are not kept and so are not recognised."
    )
    return Recognition("bad", _("Not issued here in this form."), text)


def _issued(what: str, lapse: str, link: str) -> Recognition:
    if lapse:
        return Recognition("warning", _("Issued here, but no longer current."), f"{what} {lapse}", link)
    return Recognition("good", _("Issued here, and current."), what, link)


def _of_a_study(report: Report) -> Recognition:
    revision = report.revision
    if revision.state == State.APPROVED:
        lapse = " ".join(_("It rests on %s (%s).") % (basis, basis.lapse()) for basis in links.lapses_of(revision))
    else:
        lapse = f"{revision.get_state_display()}, {timezone.localdate(revision.ended_at)}: {revision.end_reason}"
    return _issued(f"{revision}, {revision.title}.", lapse, revision.get_absolute_url())


def _of_a_method(report: MethodReport) -> Recognition:
    evidence = Evidence.of(report.method_id)
    lapses = {
        "superseded": _("It was replaced. The latest is %s.") % evidence.editions[0],
        "outdated": _("The records that it reports have changed since."),
    }
    return _issued(
        f"{report}, {report.method}.", lapses.get(evidence.standing_of(report), ""), report.get_absolute_url()
    )
