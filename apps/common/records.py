"""The page on which an ordinary record is made or changed."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.common.errors import Refused
from apps.common.forms import ReasonForm, Words


def form_page(
    request: HttpRequest,
    form_class: type[forms.BaseForm],
    save: Callable[[Any], Any],
    *,
    options: dict[str, Any] | None = None,
    done: Words = "",
    template: str = "common/form_page.html",
    **page: Any,
) -> HttpResponse:
    """`save` takes the valid form, and gives the record to go to, or nothing for `back`. A refusal returns the form."""
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = form_class(*sent, **options or {})
    if form.is_valid():
        try:
            saved = save(form)
        except Refused as refusal:
            form.add_error(None, str(refusal).splitlines())
        else:
            if done:
                messages.success(request, done)
            return redirect(saved or page["back"])
    return render(request, template, {"form": form, **page})


def reason_page(request: HttpRequest, change: Callable[..., models.Model | None], **page: Any) -> HttpResponse:
    """For a change that needs nothing but its reason."""
    return form_page(request, ReasonForm, lambda form: change(by=request.user, **form.cleaned_data), **page)


def facts_of(record: models.Model | None) -> dict[str, str]:
    """Its columns as text, for the audit trail. Another record goes by its name, which a reader knows."""
    names = [field.name for field in record._meta.concrete_fields if not field.primary_key] if record else []
    return {name: str(value) for name in names if (value := getattr(record, name)) not in (None, "")}
