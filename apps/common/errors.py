"""Refusals, and the pages that explain them."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


class Refused(Exception):
    """A change that the rules do not allow. Its text tells the user why, and what to do."""


class Damaged(Refused):
    """Something stored no longer has its hash, so it is not shown."""

    def __str__(self) -> str:
        return f"{self.args[0]} It was changed outside labunc, or the database is damaged. Restore it from a backup."


def refusal_page(request: HttpRequest, refusal: Refused) -> HttpResponse:
    return render(request, "refused.html", {"reason": str(refusal)}, status=409)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "stale_form.html", status=403)
