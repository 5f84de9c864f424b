import hashlib
import tempfile
from contextlib import ExitStack
from operator import attrgetter

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.audit import trail
from apps.common.access import for_readers
from apps.common.days import DayField
from apps.common.downloads import download
from apps.common.errors import Refused
from apps.common.lists import SearchFilters, list_page
from apps.jobs import queue
from apps.methods.models import Method
from apps.proof import tasks
from apps.proof.models import Reproduction, SelfValidation
from apps.proof.packing import Selection, write_pack
from apps.proof.recognising import recognise
from apps.studies.views import find_revision
from labunc.proof.packs import safe_name
from labunc.versions import software_versions

EARLIER_SHOWN = 20


@for_readers
def reproduction(request: SignedInRequest, study: int, number: int) -> HttpResponse:
    revision = find_revision(study, number)
    if request.method == "POST":
        return redirect(tasks.queue_reproduction(revision, by=request.user).link)
    job = queue.latest(tasks.REPRODUCE.name, trail.subject_of(revision))
    runs = list(Reproduction.objects.filter(revision=revision).select_related("by")[:EARLIER_SHOWN])
    versions = [(name, revision.versions.get(name), now) for name, now in runs[0].versions.items()] if runs else []
    return render(
        request, "proof/reproduction.html", {"revision": revision, "job": job, "runs": runs, "versions": versions}
    )


class ValidationFilters(SearchFilters):
    searched = ("outcome", "by__name")


@for_readers
def validations(request: SignedInRequest) -> HttpResponse:
    if request.method == "POST":
        return redirect(tasks.queue_validation(by=request.user).link)
    job, latest = queue.latest(tasks.VALIDATE.name, tasks.INSTALLATION), SelfValidation.objects.first()
    return list_page(
        request,
        "proof/validations.html",
        ValidationFilters(request.GET, SelfValidation.objects.select_related("by")),
        export="self-validations",
        columns={name: attrgetter(name) for name in ("at", "by", "outcome", "versions")},
        job=job,
        is_upgraded=latest and latest.versions != software_versions(),
    )


@for_readers
def validation_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(SelfValidation, pk=pk)
    return download(run.file.read(), f"labunc-validation-{timezone.localdate(run.at)}.pdf")


class PackForm(forms.Form):
    method = forms.ModelChoiceField(Method.objects.all(), label=_("Method"), required=False, empty_label=_("All"))
    since = DayField(label=_("From"), required=False)
    until = DayField(label=_("To"), required=False)

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The period ends before it starts."))


@for_readers
def pack(request: SignedInRequest) -> HttpResponseBase:
    form = PackForm(request.POST if request.method == "POST" else None, initial=request.GET.dict())
    if form.is_valid():
        selection = Selection(**form.cleaned_data)
        with ExitStack() as unless_sent:
            file = unless_sent.enter_context(tempfile.TemporaryFile())
            try:
                write_pack(file, selection, by=request.user)
            except Refused as refusal:
                form.add_error(None, str(refusal))
            else:
                unless_sent.pop_all()
                file.seek(0)
                return FileResponse(file, as_attachment=True, filename=f"audit pack {safe_name(str(selection))}.zip")
    intro = _(
        "One ZIP file with the approved studies that were in force, their PDFs, results and original uploads, the "
        "certificates behind them, and the audit events. “labunc verify” checks it on any computer."
    )
    page = {"form": form, "title": _("Audit pack"), "intro": intro, "button": _("Download the pack")}
    return render(request, "common/form_page.html", page)


class PdfForm(forms.Form):
    file = forms.FileField(label=_("The PDF"), widget=forms.FileInput({"accept": ".pdf"}))


@for_readers
def check_pdf(request: HttpRequest) -> HttpResponse:
    """The file is hashed, and not kept."""
    form, found = PdfForm(*((request.POST, request.FILES) if request.method == "POST" else ())), None
    if form.is_valid():
        found = recognise(hashlib.sha256(form.cleaned_data["file"].read()).hexdigest())
    page = {"form": form, "found": found, "title": _("Check a PDF"), "button": _("Check")}
    return render(request, "proof/check.html", page)
