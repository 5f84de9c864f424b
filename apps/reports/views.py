from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from apps.accounts.models import SignedInRequest
from apps.common.access import for_readers
from apps.common.downloads import download
from apps.reports.models import Report
from apps.studies.models import State
from apps.studies.review import queue_report
from apps.studies.views import find_revision


@for_readers
def pdf(request: HttpRequest, study: int, number: int) -> HttpResponse:
    revision = find_revision(study, number)
    report = Report.of(revision)
    if report is None:
        raise Http404
    # The bytes never change, so the name is what says that a report is no longer in force.
    suffix = "" if revision.state == State.APPROVED else f"-{revision.state}"
    return download(report.file.read(), f"{revision.file_stem}{suffix}.pdf")


@for_readers
@require_POST
@transaction.atomic
def make_pdf(request: SignedInRequest, study: int, number: int) -> HttpResponse:
    """Open to auditors too: it changes no record, and is how they read a draft on paper."""
    revision = find_revision(study, number)
    if revision.result is not None and Report.of(revision) is None:
        queue_report(revision, by=request.user)
    return redirect(revision)
