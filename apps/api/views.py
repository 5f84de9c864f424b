"""The page on which people keep their tokens."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.models import SignedInRequest
from apps.api import tokens
from apps.api.models import Token
from apps.common.access import for_readers


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name"]


@for_readers
@never_cache
def token_list(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        form, secret = TokenForm(), tokens.make_token(form.cleaned_data["name"], by=request.user)
    living = Token.objects.filter(revoked_at=None).select_related("user")
    shown = living if request.user.is_manager else living.filter(user=request.user)
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "tokens": shown})


@for_readers
@require_POST
def token_revoke(request: SignedInRequest, pk: int) -> HttpResponse:
    tokens.revoke(get_object_or_404(Token, pk=pk), by=request.user)
    return redirect("tokens")
