"""The editor: its page, saving it, and what it shows while the user types."""

import re
from collections.abc import Sequence

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.models import SignedInRequest
from apps.common.access import for_authors
from apps.common.errors import Refused
from apps.common.table_dialog import Accepted, table_dialog
from apps.files.models import StoredFile
from apps.studies import drafting
from apps.studies.changes import differences
from apps.studies.kinds import KINDS, StudyKind
from apps.studies.models import Revision, State
from apps.studies.sheets.binding import bind
from apps.studies.sheets.filling import blank_sheet, posted_sheet
from apps.studies.sheets.form import Field, Sheet
from apps.studies.views import find_revision
from labunc.examples import examples
from labunc.metrology import StudyError
from labunc.presentation.sections import Block


def find_kind(name: str) -> StudyKind:
    if name not in KINDS:
        raise Http404
    return KINDS[name]


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else None


def editor_page(
    request: HttpRequest,
    kind: StudyKind,
    sheet: Sheet,
    draft: Revision | None = None,
    *,
    show_errors: bool = False,
    status: int = 200,
    **context: object,
) -> HttpResponse:
    errors = kind.inspect(sheet)[0].errors if show_errors else {}
    action = (
        reverse("revision_edit", args=[draft.study_id, draft.number])
        if draft
        else reverse("study_new", args=[kind.name])
    )
    context |= {
        "kind": kind,
        "draft": draft,
        "cards": bind(kind.cards, sheet, errors),
        "errors": errors,
        "action": action,
    }
    if not (draft and draft.study.in_force_id):
        chosen = _number(request.POST.get("method_id") or request.GET.get("method", "")) or (
            draft and draft.study.method_id
        )
        context |= {"methods": drafting.methods().filter(Q(is_retired=False) | Q(pk=chosen)), "chosen_method": chosen}
    return render(request, "studies/editor.html", context, status=status)


@for_authors
def new(request: SignedInRequest, kind: str) -> HttpResponse:
    """Blank, or with ?example=name or ?copy=study.revision. Nothing is stored until it is saved."""
    editor = find_kind(kind)
    if request.method == "POST":
        return _save(request, editor, None)
    sheet = blank_sheet(editor.items)
    if (example := examples().get(request.GET.get("example", ""))) and example.study["kind"] == kind:
        credit = _("Example. Source: %s") % example.source
        sheet = editor.sheet_of({"description": credit, **example.study})
    elif copied := re.fullmatch(r"([0-9]{1,9})\.([0-9]{1,9})", request.GET.get("copy", "")):
        original = find_revision(int(copied[1]), int(copied[2]))
        if original.study.kind != kind:
            raise Http404
        sheet = drafting.sheet_for(original) | {"title": _("Copy of %s") % original.title}
    elif started := editor.starts_from(request.GET.dict()):
        try:
            sheet = editor.sheet_of(started)
        except StudyError as error:
            raise Refused(error.message) from None
    elif editor.chooser:
        return redirect(editor.chooser)
    elif method := drafting.methods().filter(pk=_number(request.GET.get("method", ""))).first():
        sheet |= {key: getattr(method, key) for key in ("unit", "matrix") if key in sheet}
    return editor_page(request, editor, sheet)


@for_authors
def edit(request: SignedInRequest, study: int, number: int) -> HttpResponse:
    draft = find_revision(study, number)
    if request.method == "POST":
        return _save(request, draft.study.editor, draft)
    if draft.state != State.DRAFT:
        messages.info(request, _("Only a draft can be edited. To change this, make a new revision."))
        return redirect(draft)
    return editor_page(request, draft.study.editor, drafting.sheet_for(draft), draft, show_errors=True)


def _save(request: SignedInRequest, kind: StudyKind, draft: Revision | None) -> HttpResponse:
    """What was typed is stored even if it has errors."""
    sheet = posted_sheet(kind.items, request.POST)
    reading, _feedback = kind.inspect(sheet)
    document = None if reading.errors else reading.document
    method = _number(request.POST.get("method_id", ""))
    try:
        if draft is None or request.POST.get("then") == "as_new":
            draft = drafting.create_study(kind.name, by=request.user, document=document, sheet=sheet, method=method)
        else:
            drafting.save_draft(
                draft,
                by=request.user,
                document=document,
                sheet=sheet,
                seen_edits=_number(request.POST.get("edits", "")) or 0,
            )
            if "method_id" in request.POST and not draft.study.in_force_id:
                drafting.assign_method(draft.study, method, by=request.user)
    except Refused as refusal:
        draft = draft and find_revision(draft.study_id, draft.number)
        changes = differences(drafting.sheet_for(draft), sheet) if draft else []
        conflict = {"reason": str(refusal), "changes": changes, "is_race": isinstance(refusal, drafting.Conflict)}
        return editor_page(request, kind, sheet, draft, status=409, conflict=conflict)
    if document and request.POST.get("then") == "calculate":
        drafting.calculate(draft, by=request.user)
        return redirect(draft)
    if document:
        messages.success(request, _("The draft is saved."))
    return redirect("revision_edit", draft.study_id, draft.number)


@for_authors
@require_POST
def preview(request: HttpRequest, kind: str) -> JsonResponse:
    editor = find_kind(kind)
    reading, feedback = editor.inspect(posted_sheet(editor.items, request.POST))
    faults = [message for name, message in reading.errors.items() if name not in reading.missing]
    panel = {"blocks": feedback.preview, "missing": list(reading.missing.values()), "faults": faults}
    return JsonResponse(
        {
            "errors": reading.errors,
            "notes": reading.notes,
            "cells": reading.cells,
            "preview": render_to_string("studies/sheet/preview.html", panel),
            "under": {name: _drawn(blocks) for name, blocks in feedback.under.items()},
            "lists": feedback.lists,
        }
    )


@for_authors
def table(request: HttpRequest, kind: str, key: str) -> HttpResponse:
    """The original file is kept once the user has seen how it was read, and has chosen to use it."""
    tables = {item.key: item.table for item in find_kind(kind).items if isinstance(item, Field) and item.table}
    if key not in tables:
        raise Http404
    outcome = table_dialog(request, tables[key])
    if not isinstance(outcome, Accepted):
        return outcome
    if not outcome.file_name:
        return outcome.response()
    return outcome.response(file={"name": outcome.file_name, "sha256": StoredFile.keep(outcome.content).sha256})


def _drawn(blocks: Sequence[Block]) -> str:
    return render_to_string("sections/blocks.html", {"blocks": blocks})
