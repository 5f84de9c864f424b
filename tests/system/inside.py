"""What a test's script has at hand inside an installation."""

# ruff: noqa: E402, F401
from labunc.cli.startup import open_database

open_database()

from django.test import Client

from apps.accounts.models import User
from apps.audit import trail
from apps.demo.building import Staff
from apps.studies import drafting, review
from apps.studies.models import Revision
from tests.studies import example

analyst, manager, manager2 = (
    User.objects.get_or_create(username=name, defaults={"name": name, "role": name.rstrip("2")})[0]
    for name in ("analyst", "manager", "manager2")
)


def queue_calculation(trials):
    document = example("budget-heat-of-combustion", monte_carlo={"trials": trials, "seed": 1})
    return drafting.calculate(drafting.create_study("budget", by=analyst, document=document), by=analyst)


def session_of(user, password=None):
    if password:
        user.set_password(password)
        user.save()
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client.session.session_key


def submitted():
    return Staff(analyst, manager).submitted(example("precision-flash-point"))
