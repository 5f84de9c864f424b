"""One line for each request, at the level INFO."""

import logging
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger(__name__)

USERNAME = "labunc.username"  # set by whatever recognises the user, so that logging needs no database
# Their addresses hold secrets. Others that succeed come every few seconds, and would bury the rest.
SECRET, CHATTY = ("setup", "new_password"), ("healthz", "job_progress", "study_preview")


def log_requests(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        start, response = time.monotonic(), respond(request)
        route = getattr(request.resolver_match, "url_name", "")
        if logger.isEnabledFor(logging.INFO) and (route not in CHATTY or response.status_code >= 400):
            user = request.META.get(USERNAME, "-")
            place, taken = route if route in SECRET else request.path, 1000 * (time.monotonic() - start)
            logger.info("%s %r %s %.0f ms %s", request.method, place, response.status_code, taken, user)
        return response

    return middleware
