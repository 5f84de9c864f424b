"""Who may call an operation, how often, and the one shape that every refusal has."""

import logging
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, JsonResponse
from django.http.multipartparser import MultiPartParserError
from ninja.errors import HttpError, Throttled, ValidationError
from ninja.security import HttpBearer

from apps.accounts.models import User
from apps.api import tokens
from apps.common.access import Role
from apps.common.errors import Refused
from apps.common.request_log import USERNAME
from labunc.metrology.errors import Problem, StudyError

logger = logging.getLogger(__name__)


class Bearer(HttpBearer):
    """A session's cookie opens nothing here, so a page in the user's browser cannot call the API as them."""

    def __init__(self, *roles: str) -> None:
        super().__init__()
        self.roles = frozenset(roles)

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if not (found := tokens.token_of(token)):
            return None
        request.META[USERNAME] = found.user.username
        if wait := tokens.seconds_to_wait(found):
            raise Throttled(wait)
        if found.user.role not in self.roles:
            raise PermissionDenied
        request.user = found.user
        return found.user


NOBODY, READERS, AUTHORS = Bearer(), Bearer(*Role), Bearer(Role.ANALYST, Role.MANAGER)


def error_response(status: int, message: str, **headers: str) -> JsonResponse:
    return JsonResponse(StudyError("", message).to_json(), status=status, headers=headers)


def refusal(request: HttpRequest, error: Any) -> JsonResponse:
    match error:
        case StudyError():
            return JsonResponse(error.to_json(), status=422)
        case ValidationError():
            places = [
                ".".join(map(str, fault["loc"][2 if fault["loc"][0] == "body" else 1 :])) for fault in error.errors
            ]
            problems = [
                Problem(at, f"{at or 'The body'}: {f['msg']}.") for at, f in zip(places, error.errors, strict=True)
            ]
            return refusal(request, StudyError.of(problems[:100]))
        case Refused():
            return error_response(409, str(error))
        case PermissionDenied():
            return error_response(403, "The role of this token's user does not allow this.")
        case Http404():
            return error_response(404, "There is no such record or route.")
        case Throttled():
            return error_response(429, f"Too many requests. Wait {error.wait} s.", **{"Retry-After": str(error.wait)})
        case HttpError(status_code=401):
            message = "Send a token that is not revoked, in the header Authorization: Bearer TOKEN."
            return error_response(401, message, **{"WWW-Authenticate": "Bearer"})
        case HttpError():
            return error_response(error.status_code, error.message)
        case SuspiciousOperation() | MultiPartParserError():
            return error_response(400, "The request's body cannot be read, or is past a limit.")
    logger.error("%s %s failed.", request.method, request.path, exc_info=error)
    return error_response(500, "labunc met a fault of its own. The server's log has the details.")
