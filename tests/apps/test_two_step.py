import re
from datetime import UTC, datetime, timedelta

import pyotp
import pytest
from django.test import Client
from django.utils import timezone

from apps.accounts import services, two_step
from apps.audit.models import Event
from tests.apps.helpers import PASSWORD


@pytest.fixture
def phone(as_analyst):
    secret = re.search(r'id="secret">(\w+)', as_analyst.get("/two-step/").text)[1]
    assert as_analyst.post("/two-step/", {"password": "wrong", "code": pyotp.TOTP(secret).now()}).status_code == 200
    assert as_analyst.post("/two-step/", {"password": PASSWORD, "code": pyotp.TOTP(secret).now()}).status_code == 302
    assert secret not in as_analyst.get("/two-step/").text + str(list(Event.objects.values()))
    return lambda: pyotp.TOTP(secret).at(timezone.now() + timedelta(seconds=30))


def signs_in(code, password=PASSWORD):
    return Client().post("/sign-in/", {"username": "analyst", "password": password, "code": code}).status_code == 302


def test_codes_are_those_of_rfc_6238(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromtimestamp(1111111109, UTC))
    secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
    assert [two_step.step_of(secret, code) for code in ("081 804", "050471", "287082", "α")] == [
        37037036,
        37037037,
        None,
        None,
    ]


def test_signing_in_needs_a_fresh_code(phone):
    code = phone()
    assert [signs_in(""), signs_in(code, "wrong"), signs_in(code), signs_in(code)] == [False, False, True, False]


def test_guessing_codes_locks_the_account(phone):
    assert not any(signs_in("abcdef") for _ in range(5))
    assert not signs_in(phone())


def test_a_reset_by_a_manager_turns_it_off(lab, phone):
    lab.analyst.refresh_from_db()
    assert signs_in("", services.give_temporary_password(lab.analyst, by=lab.manager))
