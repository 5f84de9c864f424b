"""The home page: what needs this user's attention."""

from django.db.models import Exists, F, OuterRef
from django.http import HttpResponse
from django.shortcuts import render

from apps.accounts.models import SignedInRequest
from apps.certificates.models import Equipment
from apps.common.access import for_readers
from apps.jobs.models import ACTIVE, Job, JobState
from apps.methods.estimates import review_due_by
from apps.methods.models import Method
from apps.studies import links
from apps.studies.kinds import decision_kinds
from apps.studies.models import BULKY, Revision, State

SHOWN = 10


@for_readers
def home(request: SignedInRequest) -> HttpResponse:
    revisions = Revision.objects.select_related("author").defer(*BULKY)
    mine = revisions.filter(contributors=request.user)
    tried_again = Job.objects.filter(subject=OuterRef("subject"), task=OuterRef("task"), id__gt=OuterRef("id"))
    context = {
        "submitted": revisions.filter(state=State.SUBMITTED).order_by("submitted_at")[:SHOWN],
        "returned": mine.filter(state=State.RETURNED, study__latest=F("pk"))[:SHOWN],
        "drafts": mine.filter(state=State.DRAFT)[:SHOWN],
        "approved": revisions.filter(state=State.APPROVED).order_by("-approved_at")[:SHOWN],
        "running": Job.objects.filter(state__in=ACTIVE)[:SHOWN],
        "failed": Job.objects.filter(~Exists(tried_again), state=JobState.FAILED)[:SHOWN],
        "out_of_date": links.out_of_date().exclude(study__kind__in=decision_kinds()).select_related("author")[:SHOWN],
        "expiring": Equipment.expiring()[:SHOWN],
        "reviews": Method.objects.filter(is_retired=False, review_on__lte=review_due_by()).order_by("review_on")[
            :SHOWN
        ],
        "has_studies": revisions.exists(),
    }
    return render(request, "home/home.html", context)
