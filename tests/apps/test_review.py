import io

import pypdf
import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts.models import Laboratory
from apps.audit.models import Event
from apps.common.errors import Refused
from apps.jobs.models import Job
from apps.reports.models import Report
from apps.studies import drafting, review
from labunc import __version__
from tests.apps.helpers import PASSWORD, run_jobs, simple, words
from tests.studies import HOSTILE, quantity


def approval(revision, **changes):
    return {"approve-seen_hash": revision.content_hash, "approve-password": PASSWORD, **changes}


def state_of(revision):
    revision.refresh_from_db()
    return revision.state


def pdf_of(client, revision):
    return client.get(f"/reports/{revision.study_id}/{revision.number}/report.pdf")


def pages_of(response):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(response.content)).pages]


def test_approval_needs_the_password_and_keeps_the_comment(lab, as_manager):
    revision = lab.submit(lab.draft())
    address = revision.get_absolute_url() + "approve/"
    page = words(
        as_manager.post(
            address, approval(revision, **{"approve-password": "wrong", "approve-comment": "Checked twice"})
        )
    )
    assert ("not your password" in page, "Checked twice" in page, state_of(revision)) == (True, True, "submitted")
    as_manager.post(address, approval(revision))
    assert (state_of(revision), revision.reviewed_by, revision.study.in_force) == ("approved", lab.manager, revision)


def test_approval_is_bound_to_the_hash_that_was_seen(lab, as_manager):
    revision = lab.submit(lab.draft())
    response = as_manager.post(
        revision.get_absolute_url() + "approve/", approval(revision, **{"approve-seen_hash": "0" * 64})
    )
    assert ("has changed since" in words(response), state_of(revision)) == (True, "submitted")


def test_whoever_edited_a_revision_cannot_approve_it(lab):
    draft = lab.draft()
    drafting.save_draft(draft, by=lab.manager, document=simple(3), sheet=None, seen_edits=draft.edits)
    with pytest.raises(Refused, match="another QA manager"):
        lab.approve(draft)
    review.approve(draft, by=lab.manager2, seen_hash=draft.content_hash)
    assert state_of(draft) == "approved"


def test_returned_work_is_still_its_authors_own_in_the_next_revision(lab):
    first = lab.submit(lab.draft(by=lab.manager))
    review.send_back(first, by=lab.manager2, comment="Look again")
    with pytest.raises(Refused, match="another QA manager"):
        lab.approve(drafting.revise(first, by=lab.analyst, reason="Looked"))


def test_a_one_person_laboratory_approves_its_own_work_and_the_report_says_so(lab, as_auditor):
    Laboratory.objects.update(allows_self_approval=True)
    assert "No second person reviewed it" in pages_of(pdf_of(as_auditor, lab.approved(by=lab.manager)))[0]


@pytest.mark.parametrize("role", ["analyst", "auditor"])
def test_only_a_manager_approves_whichever_way_it_is_asked(lab, role):
    revision = lab.submit(lab.draft(by=lab.manager))
    with pytest.raises(PermissionDenied):
        review.approve(revision, by=getattr(lab, role), seen_hash=revision.content_hash)


def test_a_revision_is_approved_once(lab):
    revision = lab.approved()
    with pytest.raises(Refused, match="is approved"):
        review.approve(revision, by=lab.manager2, seen_hash=revision.content_hash)


def test_a_draft_without_a_result_cannot_be_submitted(lab):
    with pytest.raises(Refused, match="no result"):
        review.submit(lab.draft(), by=lab.analyst, seen_hash="")


def test_returned_work_shows_on_its_authors_home_page_until_it_is_revised(lab, as_manager, as_analyst):
    revision = lab.submit(lab.draft())
    assert "Awaiting your review" in words(as_manager.get("/"))
    as_manager.post(revision.get_absolute_url() + "return/", {"return-comment": "The balance is missing"})
    assert "The balance is missing" in words(as_analyst.get("/"))
    response = as_analyst.post(revision.get_absolute_url() + "revise/", {"revise-reason": "Add the balance"})
    assert response.url == f"/studies/{revision.study_id}/2/edit/"
    assert "Returned to you" not in words(as_analyst.get("/"))


def test_a_study_has_one_open_revision(lab):
    first = lab.approved()
    drafting.revise(first, by=lab.analyst, reason="Once")
    with pytest.raises(Refused, match="still open"):
        drafting.revise(first, by=lab.analyst, reason="Twice")


def test_the_reviewer_sees_what_changed_since_the_approved_revision(lab, as_manager):
    second = lab.submit(lab.revised(lab.approved(), simple(u=0.2)))
    page = words(as_manager.get(second.get_absolute_url()))
    assert "inputs › a › sources › no. 1 › u 0.1 0.2" in page
    assert "was y = (6.00 ± 0.59) g , and is now y = (6.0 ± 1.2) g" in page


def test_a_superseded_report_keeps_its_bytes_and_is_marked(lab, as_auditor):
    first = lab.approved()
    issued = pdf_of(as_auditor, first).content
    Laboratory.objects.update(name="Renamed")
    second = lab.approve(lab.revised(first, simple(u=0.2)))
    review.queue_report(first, by=lab.analyst)
    run_jobs()
    again = pdf_of(as_auditor, first)
    assert (state_of(first), again.content) == ("superseded", issued)
    assert "superseded.pdf" in again["Content-Disposition"]
    assert "Superseded by revision 2" in words(as_auditor.get(first.get_absolute_url()))
    assert f"Replaces {first}" in pages_of(pdf_of(as_auditor, second))[0]


def test_only_a_manager_withdraws_an_approved_revision(lab, as_analyst, as_manager):
    revision = lab.approved()
    address, reason = revision.get_absolute_url() + "withdraw/", {"withdraw-reason": "Method dropped"}
    assert as_analyst.post(address, reason).status_code == 403
    assert "Method dropped" in words(as_manager.post(address, reason, follow=True))
    assert (state_of(revision), revision.study.in_force) == ("withdrawn", None)


def test_the_report_holds_what_an_assessor_asks_for(lab, as_auditor):
    revision = lab.approved(simple(inputs=[quantity("a", 2, 0.1, unit="g"), quantity("spare", 1)]))
    pages = pages_of(pdf_of(as_auditor, revision))
    approval_event = Event.objects.get(action="approved")
    for number, page in enumerate(pages, 1):
        for text in (
            f"Page {number} of {len(pages)}",
            str(revision),
            "Test laboratory",
            revision.content_hash,
            approval_event.hash,
        ):
            assert text in page
    whole = " ".join(pages)
    for text in (
        "Author Test analyst (analyst), 20",
        "Approved by Test manager (manager), 20",
        f"labunc {__version__}",
        "Seed 1",
    ):
        assert text in whole
    assert "No result depends on spare" in whole
    assert "DRAFT" not in whole


def test_a_drafts_pdf_is_watermarked_and_never_stands_in_for_the_approved_one(lab, as_analyst):
    revision = lab.submit(lab.draft())
    as_analyst.post(f"/reports/{revision.study_id}/1/make/")
    run_jobs()
    assert all("DRAFT" in page for page in pages_of(pdf_of(as_analyst, revision)))
    review.approve(revision, by=lab.manager, seen_hash=revision.content_hash)
    assert pdf_of(as_analyst, revision).status_code == 404
    run_jobs()
    assert (Report.of(revision).is_approved, Job.objects.exclude(state="done").count()) == (True, 0)


def test_markup_in_names_stays_text_on_every_page(lab, as_manager):
    inputs = [quantity("a", 2, {"u": 0.1, "label": HOSTILE}, unit=HOSTILE, description=HOSTILE)]
    revision = lab.approved(
        simple(
            title=HOSTILE, description=HOSTILE, units="labels", inputs=inputs, outputs=[{"name": "y", "unit": HOSTILE}]
        )
    )
    draft = drafting.revise(revision, by=lab.analyst, reason=HOSTILE)
    for address in (
        "/",
        "/studies/",
        "/audit/",
        "/audit/1/",
        "/jobs/",
        revision.get_absolute_url(),
        draft.get_absolute_url() + "edit/",
    ):
        page = as_manager.get(address).content.decode()
        assert ("<script>alert" in page, "&lt;script&gt;alert" in page) == (False, True), address
