import pytest
from django.test import Client

from apps.accounts.models import Laboratory, User
from apps.jobs import runner
from tests.apps.helpers import PASSWORD, Lab


@pytest.fixture(autouse=True)
def _one_connection(db, monkeypatch):
    # A heartbeat has its own connection, and would wait for the test's transaction.
    monkeypatch.setattr(runner, "HEARTBEAT_SECONDS", 3600)


@pytest.fixture
def lab():
    """A laboratory with one user for each role, and a second QA manager."""
    Laboratory.objects.create(id=1, name="Test laboratory", address="A made-up street")
    people = {}
    for username in ("analyst", "manager", "auditor", "manager2"):
        people[username] = User(username=username, name=f"Test {username}", role=username.rstrip("2"))
        people[username].set_password(PASSWORD)
        people[username].save()
    return Lab(**people)


def _client_of(role):
    @pytest.fixture
    def signed_in(lab):
        client = Client()
        client.force_login(getattr(lab, role), "django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


as_analyst, as_manager, as_auditor = map(_client_of, ("analyst", "manager", "auditor"))
