"""What every response and request is held to."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from labunc.metrology import StudyError

# Plotly writes inline styles. Nothing needs an inline script, or anything from outside the installation.
POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

# Those that are made before a request reaches an operation.
API_REFUSALS = {405: "The route does not take this HTTP method.", 413: "The request is larger than the limit of 48 MB."}


def protective_headers(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            response = HttpResponse(render_to_string("413.html"), status=413)
        else:
            response = respond(request)
        if request.path.startswith("/api/") and response.status_code in API_REFUSALS:
            allowed = {"Allow": response["Allow"]} if "Allow" in response else {}
            refusal = StudyError("", API_REFUSALS[response.status_code]).to_json()
            response = JsonResponse(refusal, status=response.status_code, headers=allowed)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware
