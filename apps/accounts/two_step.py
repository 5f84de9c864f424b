"""Optional sign-in with a code from an authenticator app (TOTP, RFC 6238)."""

import secrets
from typing import Any

import pyotp
import segno
from django import forms
from django.contrib import messages
from django.contrib.auth import authenticate, user_login_failed
from django.contrib.auth.forms import AuthenticationForm
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from apps.accounts.models import Laboratory, SignedInRequest, User
from apps.audit import trail
from apps.common.access import for_readers

CODE_WIDGET = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"})
WRONG_CODE = _("Enter the code that your authenticator app shows now. Each works once.")


def step_of(secret: str, code: str) -> int | None:
    """The half-minute that the code belongs to. A phone's clock may be one early or late."""
    totp, typed = pyotp.TOTP(secret), "".join(code.split()).encode()
    now = totp.timecode(timezone.now())
    return next(
        (n for n in (now, now - 1, now + 1) if secrets.compare_digest(totp.generate_otp(n).encode(), typed)), None
    )


def _spend(user: User, code: str) -> bool:
    step = step_of(user.totp_secret, code)
    return step is not None and bool(User.objects.filter(pk=user.pk, totp_step__lt=step).update(totp_step=step))


class SignInForm(AuthenticationForm):
    code = forms.CharField(label=_("Code, if you use two-step sign-in"), required=False, widget=CODE_WIDGET)

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if user.totp_secret and not _spend(user, self.cleaned_data.get("code", "")):
            # So that guessed codes lock the account as guessed passwords do.
            user_login_failed.send(__name__, credentials={"username": user.username}, request=self.request)
            raise forms.ValidationError(WRONG_CODE)


@transaction.atomic
def set_secret(account: User, secret: str, *, by: User | None, step: int = 0) -> None:
    trail.lock_trail()
    User.objects.filter(pk=account.pk).update(totp_secret=secret, totp_step=step)
    trail.record(f"two-step sign-in turned {'on' if secret else 'off'}", account, by=by, label=account.username)


class ChangeForm(forms.Form):
    password = forms.CharField(label=_("Your password"), strip=False, widget=forms.PasswordInput)
    code = forms.CharField(label=_("The code that the app shows"), widget=CODE_WIDGET)


@for_readers
@never_cache
def two_step(request: SignedInRequest) -> HttpResponse:
    user, form = request.user, ChangeForm(request.POST or None)
    secret = user.totp_secret or request.session.setdefault("offered_secret", pyotp.random_base32())
    if form.is_valid():
        if authenticate(request, username=user.username, password=form.cleaned_data["password"]) != user:
            form.add_error("password", _("That is not your password."))
        elif (step := step_of(secret, form.cleaned_data["code"])) is None:
            form.add_error("code", WRONG_CODE)
        else:
            set_secret(user, "" if user.totp_secret else secret, by=user, step=step)
            request.session.pop("offered_secret", None)
            messages.success(
                request, _("Two-step sign-in is off.") if user.totp_secret else _("Two-step sign-in is on.")
            )
            return redirect("home")
    page: dict[str, Any] = {"form": form, "title": _("Two-step sign-in"), "button": _("Turn it off"), "back": "home"}
    if not user.totp_secret:
        address = pyotp.TOTP(secret).provisioning_uri(user.username, issuer_name=f"labunc {Laboratory.get().name[:40]}")
        page |= {"secret": secret, "picture": segno.make(address).svg_data_uri(scale=4), "button": _("Turn it on")}
    return render(request, "accounts/two_step.html", page)
