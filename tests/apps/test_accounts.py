import io
import re

import pypdf
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from apps.accounts.models import Laboratory, User
from apps.accounts.services import new_setup_path
from apps.audit.models import Event
from apps.reports.models import Report
from tests.apps.helpers import PASSWORD, words

FIRST = {
    "laboratory": "A lab",
    "name": "Test manager",
    "username": "manager",
    "password1": PASSWORD,
    "password2": PASSWORD,
}


def sign_in(client, username, password=PASSWORD):
    return client.post("/sign-in/", {"username": username, "password": password})


def test_the_setup_link_makes_one_manager_and_then_stops_working(client):
    outdated, link = new_setup_path(), new_setup_path()
    assert client.post(outdated, FIRST).status_code == 404
    assert "A lab" in words(client.post(link, FIRST, follow=True))
    assert client.post(link, FIRST | {"username": "second"}).status_code == 404
    assert [(user.username, user.role) for user in User.objects.all()] == [("manager", "manager")]
    assert new_setup_path() is None


def test_a_weak_password_is_refused(client):
    assert "too short" in words(client.post(new_setup_path(), FIRST | {"password1": "abc", "password2": "abc"}))


def test_five_wrong_passwords_lock_one_account_until_it_is_reset(lab, client, as_manager):
    for _ in range(5):
        sign_in(client, "analyst", "a wrong guess")
    assert sign_in(client, "analyst").status_code == 429
    assert sign_in(client, "auditor").status_code == 302
    temporary = as_manager.post(f"/accounts/{lab.analyst.pk}/reset/").context["temporary"]
    assert sign_in(client, "analyst", temporary).status_code == 302
    assert temporary not in str(list(Event.objects.values()))


def test_a_new_user_must_choose_their_own_password_first(as_manager, client):
    as_manager.post("/accounts/new/", FIRST | {"username": "analyst2", "role": "analyst"})
    sign_in(client, "analyst2")
    assert client.get("/studies/").url == "/password/"
    same = {"old_password": PASSWORD, "new_password1": PASSWORD, "new_password2": PASSWORD}
    assert "other than the old" in words(client.post("/password/", same))
    client.post("/password/", same | {"new_password1": "another long one", "new_password2": "another long one"})
    assert client.get("/studies/").status_code == 200
    assert Event.objects.first().action == "password changed"


def test_a_retired_account_is_signed_out_and_the_change_is_recorded(lab, as_manager, as_analyst):
    as_manager.post(f"/accounts/{lab.analyst.pk}/", {"name": lab.analyst.name, "role": "analyst"})
    assert as_analyst.get("/").status_code == 302
    event = Event.objects.first()
    assert (event.actor, event.before, event.after) == ("manager", {"is_active": True}, {"is_active": False})


def test_the_last_manager_cannot_step_down(lab, as_manager):
    change = {"name": "Test", "role": "analyst", "is_active": "on"}
    as_manager.post(f"/accounts/{lab.manager2.pk}/", change)
    assert "at least one QA manager" in words(as_manager.post(f"/accounts/{lab.manager.pk}/", change))
    assert User.objects.get(role="manager") == lab.manager


@pytest.mark.parametrize(("mode", "kind"), [("CMYK", "JPEG"), ("P", "PNG")])
def test_the_logo_and_address_reach_the_report(lab, as_manager, mode, kind):
    picture = io.BytesIO()
    Image.new(mode, (2000, 500)).save(picture, kind)
    as_manager.post(
        "/laboratory/",
        {"name": "Εργαστήριο", "address": "Line 1\r\nLine 2", "new_logo": SimpleUploadedFile("l", picture.getvalue())},
    )
    page = pypdf.PdfReader(io.BytesIO(Report.of(lab.approved()).file.read())).pages[0]
    assert len(page.images) == 1
    assert "Εργαστήριο" in page.extract_text()
    assert "Line 2" in page.extract_text()


def test_a_logo_that_is_no_picture_is_refused(as_manager):
    response = as_manager.post("/laboratory/", {"name": "Kept", "new_logo": SimpleUploadedFile("l.png", b"<svg/>")})
    assert "not a PNG or JPEG" in words(response)
    assert b'value="Kept"' in response.content
    assert Laboratory.get().name == "Test laboratory"


def test_the_log_names_the_user_and_keeps_secrets_out(as_analyst, caplog):
    with caplog.at_level("INFO", "apps"):
        as_analyst.get("/studies/?q=private")
        as_analyst.get("/password/new/MQ/a-secret/")
    assert re.search(r"GET '/studies/' 200 \d+ ms analyst", caplog.text)
    assert not re.search("private|a-secret", caplog.text)
