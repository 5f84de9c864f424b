from operator import attrgetter

import django_filters
from django.db import DatabaseError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.accounts.models import SignedInRequest
from apps.common.access import for_anyone, for_authors, for_readers
from apps.common.lists import SearchFilters, list_page
from apps.jobs import queue
from apps.jobs.models import Job, JobState, Pulse, Word


class JobFilters(SearchFilters):
    state = django_filters.ChoiceFilter(choices=JobState.choices, empty_label=_("Any"))

    def search(self, rows: QuerySet[Job], name: str, text: str) -> QuerySet[Job]:
        return Word.matching(rows, text)


@for_readers
def job_list(request: HttpRequest) -> HttpResponse:
    names = ("id", "label", "state", "attempt", "error", "created_by", "created_at", "finished_at")
    filters = JobFilters(request.GET, Job.objects.select_related("created_by").defer("arguments"))
    return list_page(
        request, "jobs/list.html", filters, export="jobs", columns={name: attrgetter(name) for name in names}
    )


@for_readers
def job_progress(request: HttpRequest, pk: int) -> HttpResponse:
    """The progress bar, which the page asks for again until the job ends."""
    job = get_object_or_404(Job, pk=pk)
    if not job.is_active:
        return HttpResponseClientRefresh()
    no_worker = job.state == JobState.QUEUED and not Pulse.living("worker").exists()
    return render(request, "jobs/bar.html", {"job": job, "no_worker": no_worker})


@for_authors
@require_POST
def job_cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    queue.cancel(job, by=request.user)
    return redirect(job.link)


@for_authors
@require_POST
def job_retry(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    queue.retry(job, by=request.user)
    return redirect(job.link)


@for_anyone
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        parts = {"database": "ok", "worker": "ok" if Pulse.living("worker").exists() else "down"}
    except DatabaseError:
        parts = {"database": "down", "worker": "unknown"}
    healthy = set(parts.values()) == {"ok"}
    return JsonResponse({"status": "ok" if healthy else "down", **parts}, status=200 if healthy else 503)
