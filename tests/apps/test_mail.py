import re
from datetime import timedelta

import pytest
from django.core import mail
from django.core.cache import cache
from django.utils import timezone

from apps.accounts.models import User
from apps.certificates.reminders import remind_of_expiry
from apps.demo.building import Staff
from apps.jobs import mail as queued_mail
from apps.jobs.models import Job
from apps.studies import review
from tests.apps.helpers import run_jobs, simple, words


@pytest.fixture(autouse=True)
def _with_mail(lab, settings):
    settings.SENDS_MAIL, settings.ADDRESS = True, "http://lab.example"
    cache.clear()
    for user in User.objects.all():
        User.objects.filter(pk=user.pk).update(email=f"{user.username}@lab.example")


def sent():
    run_jobs()
    found = sorted((*message.to, message.subject) for message in mail.outbox)
    mail.outbox.clear()
    return found


def test_reviewers_hear_of_a_submission_and_authors_of_a_return(lab):
    revision = lab.submit(lab.draft(simple(title="Lead"), by=lab.manager2))
    assert sent() == [("manager@lab.example", "Awaiting your review: Lead")]
    review.send_back(revision, by=lab.manager, comment="Add the <blank> & more.")
    run_jobs()
    assert f"Add the <blank> & more.\n\nhttp://lab.example{revision.get_absolute_url()}" in mail.outbox[0].body
    assert sent() == [("manager2@lab.example", "Returned to you: Lead")]


def test_without_smtp_nothing_is_queued(lab, settings, client):
    settings.SENDS_MAIL = False
    lab.submit(lab.draft())
    assert not Job.objects.filter(task="mail").exists()
    assert client.get("/password/forgotten/").status_code == 404


def test_a_server_that_is_down_fails_the_job_and_not_the_submission(lab, monkeypatch, as_manager):
    def refuse(*_):
        raise ConnectionRefusedError("Connection refused")

    monkeypatch.setattr(queued_mail, "send_mail", refuse)
    assert lab.submit(lab.draft()).state == "submitted"
    run_jobs()
    assert "The mail server did not take it" in words(as_manager.get("/"))


def test_each_stage_of_an_expiry_is_told_once(lab, monkeypatch):
    staff = Staff(lab.analyst, lab.manager)
    staff.certificate(staff.equipment("B", "Balance"), 61, U=1, k=2)
    today, told = timezone.localdate(), []
    for days in (0, 1, 2, 54, 61, 62, 63):
        monkeypatch.setattr(timezone, "localdate", lambda days=days: today + timedelta(days=days))
        remind_of_expiry()
        told += [(days, subject) for to, subject in sent() if to.startswith("manager@")]
    assert told == [
        (1, "Certificate expiring: B Balance"),
        (54, "Certificate expiring: B Balance"),
        (62, "Certificate expired: B Balance"),
    ]


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(lab, client):
    answers = {
        words(client.post("/password/forgotten/", {"email": f"{name}@lab.example"}, follow=True))
        for name in ("analyst", "analyst", "nobody")
    }
    assert (len(answers), len(mail.outbox)) == (1, 1)
    link = re.search(r"http://lab\.example(\S+)", mail.outbox[0].body)[1]
    new = "another long phrase"
    client.post(client.get(link)["Location"], {"new_password1": new, "new_password2": new})
    assert User.objects.get(username="analyst").check_password(new)
    assert "has been used" in words(client.get(link, follow=True))
