"""A forgotten password, where mail is set up."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views
from django.contrib.auth.forms import PasswordResetForm
from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.accounts import services
from apps.common.access import for_anyone

SECONDS_BETWEEN_MAILS = 300


class ResetForm(PasswordResetForm):
    def get_users(self, email: str) -> Iterator[Any]:
        """A stranger cannot fill someone's inbox."""
        return (user for user in super().get_users(email) if cache.add(f"reset:{user.pk}", True, SECONDS_BETWEEN_MAILS))


@for_anyone
def forgotten(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not the address has an account."""
    if not settings.SENDS_MAIL:
        raise Http404
    form = ResetForm(request.POST or None)
    if form.is_valid():
        form.save(
            request=request,
            domain_override=urlsplit(settings.ADDRESS).netloc or None,
            use_https=settings.ADDRESS.startswith("https:"),
            subject_template_name="mail/reset_subject.txt",
            email_template_name="mail/reset.txt",
        )
        messages.success(request, _("If that address has an account, a link is on its way. It works for an hour."))
        return redirect("sign_in")
    return render(request, "accounts/forgotten.html", {"form": form, "button": _("Send the link")})


class NewPasswordView(views.PasswordResetConfirmView):
    template_name = "accounts/forgotten.html"

    def form_valid(self, form: Any) -> HttpResponse:
        services.set_password(
            form.user, form.cleaned_data["new_password1"], by=form.user, reason="By a link sent by mail."
        )
        self.request.session.flush()
        messages.success(self.request, _("Your password is changed. Sign in with it."))
        return redirect("sign_in")


new_password = for_anyone(NewPasswordView.as_view())
