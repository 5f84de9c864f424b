"""The demonstration's records, made through the same functions as any others."""

from collections.abc import Mapping
from typing import Any

from apps.accounts.models import User
from apps.jobs.models import Job
from apps.studies import drafting, review
from apps.studies.models import Revision
from labunc.examples import examples
from labunc.metrology.progress import silent


def example(name: str, **changes: Any) -> dict[str, Any]:
    case = examples()[name]
    return {**case.study, "description": f"Example. Source: {case.source}", **changes}


def submitted(document: Mapping[str, Any], analyst: User) -> Revision:
    draft = drafting.create_study(document["kind"], by=analyst, document=document)
    # Here and now, not by a worker: none could see the draft before the demo's transaction ends.
    store = drafting.EVALUATE.work(Job(arguments={"revision": draft.pk}, created_by=analyst), silent)
    store()
    draft.refresh_from_db()
    review.submit(draft, by=analyst, seen_hash=draft.content_hash)
    return draft


def approved(document: Mapping[str, Any], analyst: User, manager: User) -> Revision:
    revision = submitted(document, analyst)
    review.approve(revision, by=manager, seen_hash=revision.content_hash)
    return revision


def add_records(analyst: User, manager: User) -> None:
    approved(example("budget-lead-gfaas"), analyst, manager)
    submitted(example("budget-gum5-01-ph"), analyst)
    campaign = {"analyte": "Sulfur", "matrix": "Diesel", "protocol": "Two samples from a pump at each filling station"}
    approved(example("sampling-diesel-sulfur", campaign=campaign), analyst, manager)
