"""The page on which an ordinary record is made or changed."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.common.errors import Refused


def form_page(
    request: HttpRequest,
    form_class: type[forms.BaseForm],
    save: Callable[[Any], models.Model | str],
    *,
    options: dict[str, Any] | None = None,
    **page: object,
) -> HttpResponse:
    """`save` takes the valid form, and gives the record or the route to go to. If it refuses, the form comes back."""
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = form_class(*sent, **options or {})
    if form.is_valid():
        try:
            return redirect(save(form))  # type: ignore[arg-type]
        except Refused as refusal:
            form.add_error(None, str(refusal).splitlines())
    return render(request, "common/form_page.html", {"form": form, **page})


def facts_of(record: models.Model | None) -> dict[str, str]:
    """Its columns as text, for the audit trail."""
    fields = (field for field in record._meta.concrete_fields if not field.primary_key) if record else ()
    return {field.name: str(value) for field in fields if (value := field.value_from_object(record)) not in (None, "")}  # type: ignore[arg-type]
