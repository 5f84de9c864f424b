"""The demonstration: a made-up laboratory, whose studies are published examples."""

from django.db import transaction

from apps.accounts import services
from apps.accounts.models import Laboratory, User
from apps.common.access import Role
from apps.demo.building import Staff
from apps.demo.records import add_records
from apps.methods.models import Method
from apps.reports.evidence import Evidence
from apps.reports.issuing import issue_report


def prepare_demo() -> dict[str, str]:
    """Fill an empty demo, and give its three accounts new passwords."""
    if not User.objects.exists():
        _populate()
    passwords = {role.value: services.random_password() for role in Role}
    for account in User.objects.filter(username__in=passwords):
        services.set_password(account, passwords[account.username], by=None)
    return passwords


@transaction.atomic
def _populate() -> None:
    people = {
        role: User(username=role.value, name=f"Demo {role.label}".replace(" A", " a"), role=role.value) for role in Role
    }
    manager = people[Role.MANAGER]
    for account in (manager, people[Role.ANALYST], people[Role.AUDITOR]):
        services.save_account(account, by=manager)
    laboratory = Laboratory(id=1, name="Demonstration laboratory", address="A made-up laboratory, with no address")
    services.save_laboratory(laboratory, by=manager)
    add_records(Staff(people[Role.ANALYST], manager))
    first = Method.objects.all()[0]
    issue_report(first.pk, by=manager, seen_hash=Evidence.of(first.pk).fingerprint, reason="A demonstration.")
