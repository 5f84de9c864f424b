from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from apps.accounts.models import User
from apps.common.access import STRANGER, roles_of
from apps.common.errors import Refused, refusal_page
from apps.common.request_log import USERNAME


class AccessMiddleware(MiddlewareMixin):
    """Holds every view to the roles that it names."""

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        roles = roles_of(view)
        if STRANGER in roles:
            return None
        if not isinstance(request.user, User):
            if "HX-Request" in request.headers:
                # A fragment cannot show the sign-in page; reloading the whole page does.
                return HttpResponse(status=401, headers={"HX-Refresh": "true"})
            return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
        request.META[USERNAME] = request.user.username
        if request.user.role not in roles:
            raise PermissionDenied
        if request.user.must_change_password and getattr(request.resolver_match, "url_name", "") != "password":
            return redirect("password")
        return None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        return refusal_page(request, exception) if isinstance(exception, Refused) else None
