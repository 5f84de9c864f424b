"""Version 1 of the API."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Swagger
from ninja.errors import HttpError, ValidationError

from apps.api import calculations, gate, records
from apps.common.access import for_anyone
from labunc.metrology.json_schema import Subject, json_schema

api = NinjaAPI(
    title="labunc",
    version="1",
    description="Make a token under your name in the application's menu, and press Authorize.",
    urls_namespace="api",
    auth=gate.NOBODY,  # so that an operation which names no roles is closed
    docs=Swagger(settings={"validatorUrl": None}),  # its default validator is on the internet
)
for exception in (Exception, Http404, HttpError, ValidationError):
    api.add_exception_handler(exception, gate.refusal)
api.add_router("", calculations.router)
api.add_router("", records.router)


@api.get("/schema/{subject}.json", auth=None, tags=["The study format"])
def schema(request: HttpRequest, subject: Subject) -> HttpResponse:
    """The JSON Schema of a study, or of a result."""
    return JsonResponse(json_schema(subject))


@for_anyone
@csrf_exempt
def no_route(request: HttpRequest, rest: str) -> HttpResponse:
    return gate.refusal(request, Http404())


def open_to_tokens() -> tuple[list[Any], str, str]:
    """The routes pass the check of sessions, since each operation checks its own token."""
    patterns, application, namespace = api.urls
    for pattern in patterns:
        for_anyone(pattern.callback)
    return patterns, application, namespace
