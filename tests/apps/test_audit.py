from datetime import UTC, datetime

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from apps.audit import trail
from apps.audit.models import Event
from apps.files.models import StoredFile
from apps.reports.models import Report
from apps.studies.models import Revision
from labunc.hashing import canonical_hash
from tests.apps.helpers import behind_the_guards, simple, words


def test_each_step_of_a_study_is_in_the_trail(lab, as_auditor):
    lab.approved()
    assert [(event.actor, event.action) for event in Event.objects.order_by("number")] == [
        ("analyst", "draft created"),
        ("analyst", "calculated"),
        ("analyst", "submitted"),
        ("manager", "approved"),
        ("", "report issued"),
    ]
    assert "All 5 events" in words(as_auditor.get("/audit/verify/"))
    assert "state submitted approved" in words(as_auditor.get("/audit/4/"))
    assert len(as_auditor.get("/audit/?q=manager&export=1").content.splitlines()) == 2


def rehashed(number):
    event = Event.objects.get(number=number)
    event.actor = "auditor"
    event.hash = event.computed_hash()
    event.save()


@pytest.mark.parametrize(
    ("tamper", "fault"),
    [
        (lambda: Event.objects.filter(number=3).update(reason="added later"), "Event 3 was changed"),
        (lambda: Event.objects.filter(number=3).delete(), "Event 3 is missing"),
        (lambda: rehashed(3), "Event 4 does not follow"),
    ],
)
def test_tampering_is_found_at_the_first_broken_event(lab, as_auditor, tamper, fault):
    lab.approved()
    with behind_the_guards():
        tamper()
    assert fault in words(as_auditor.get("/audit/verify/"))


@pytest.mark.parametrize(
    "change",
    [
        lambda: Event.objects.update(reason="x"),
        lambda: Event.objects.all().delete(),
        lambda: Revision.objects.update(result={}),
        lambda: Revision.objects.update(document=None),
        lambda: Revision.objects.update(state="draft"),
        lambda: Revision.objects.update(reviewed_by=None),
        lambda: Report.objects.all().delete(),
        lambda: StoredFile.objects.update(content=b"x"),
    ],
)
def test_the_database_itself_refuses_to_change_finished_records(lab, change):
    lab.approved()
    with pytest.raises(IntegrityError), transaction.atomic():
        change()


def test_a_changed_result_or_pdf_is_not_shown(lab, as_auditor):
    revision = lab.approved()
    revision.result["outputs"][0]["gum"]["u"] *= 0.999
    with behind_the_guards():
        Revision.objects.update(result=revision.result)
        StoredFile.objects.update(content=b"%PDF-forged")
    for address in (revision.get_absolute_url(), f"/reports/{revision.study_id}/1/report.pdf"):
        response = as_auditor.get(address)
        assert (response.status_code, "changed outside labunc" in words(response)) == (409, True)


def test_hashes_survive_the_database_rewriting_numbers(lab):
    revision = lab.approved(simple(6.02214076e23, 1e22, title="Ωμέγα 😀"))
    stored = Revision.objects.get()
    stored.check_intact()
    assert stored.sections()[0].blocks[0].text == revision.summary
    assert trail.verify().fault == ""


def test_the_hash_is_of_canonical_json():
    assert canonical_hash({"b": 1.0, "a": [10**22, -0.0]}) == canonical_hash({"a": [1e22, 0], "b": 1})
    assert canonical_hash({}) == "44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a"


def test_the_trail_is_filtered_by_the_laboratorys_days(lab, as_auditor, monkeypatch):
    late = datetime(2024, 3, 1, 22, 30, tzinfo=UTC)  # already the 2nd in Athens
    with monkeypatch.context() as clock:
        clock.setattr(timezone, "now", lambda: late)
        lab.draft()
    days = ("2024-03-01", "2024-03-02", "2024-03-03")
    found = [len(as_auditor.get("/audit/", {"since": day, "until": day}).context["page"].rows) for day in days]
    assert found == [0, 1, 0]
