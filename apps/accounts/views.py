from operator import attrgetter

import django_filters
from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from apps.accounts import services
from apps.accounts.forms import AccountForm, LaboratoryForm, NewAccountForm, SetupForm
from apps.accounts.models import Laboratory, SignedInRequest, User
from apps.accounts.two_step import SignInForm
from apps.common.access import Role, for_anyone, for_managers, for_readers
from apps.common.lists import SearchFilters, list_page
from apps.common.records import form_page

sign_in = for_anyone(
    LoginView.as_view(
        template_name="accounts/sign_in.html",
        form_class=SignInForm,
        extra_context={"has_accounts": User.objects.exists},
    )
)
sign_out = for_anyone(LogoutView.as_view())


@for_anyone
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not services.is_setup_token(token):
        return render(request, "accounts/setup_used.html", status=404)
    form = SetupForm(request.POST or None)
    if form.is_valid():
        manager = form.save(commit=False)
        services.set_up(token, manager, form.cleaned_data["laboratory"])
        login(request, manager, backend="django.contrib.auth.backends.ModelBackend")
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


@for_readers
def password(request: SignedInRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST or None)
    if form.is_valid() and form.cleaned_data["new_password1"] == form.cleaned_data["old_password"]:
        form.add_error("new_password1", _("Choose a password other than the old one."))
    if form.is_valid():
        services.set_password(request.user, form.cleaned_data["new_password1"], by=request.user)
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed."))
        return redirect("home")
    return render(request, "accounts/password.html", {"form": form})


class AccountFilters(SearchFilters):
    searched = ("username", "name", "email")
    role = django_filters.ChoiceFilter(choices=Role.choices, empty_label=gettext_lazy("Any"))


@for_readers
def account_list(request: HttpRequest) -> HttpResponse:
    columns = {name: attrgetter(name) for name in ("username", "name", "email", "role", "is_active", "last_login")}
    filters = AccountFilters(request.GET, User.objects.all())
    return list_page(request, "accounts/list.html", filters, export="accounts", columns=columns)


@for_managers
def account_new(request: SignedInRequest) -> HttpResponse:
    return form_page(
        request,
        NewAccountForm,
        lambda form: services.save_account(form.save(commit=False), by=request.user),
        options={"instance": User(must_change_password=True)},
        done=_("The account is made."),
        title=_("New account"),
        back="accounts",
    )


@for_managers
def account_edit(request: SignedInRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    return form_page(
        request,
        AccountForm,
        lambda form: services.save_account(account, by=request.user),
        options={"instance": account},
        done=_("The account is saved."),
        template="accounts/edit.html",
        title=account.username,
        back="accounts",
    )


@for_managers
@require_POST
def account_reset(request: SignedInRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(User, pk=pk)
    temporary = services.give_temporary_password(account, by=request.user)
    response = render(request, "accounts/reset.html", {"account": account, "temporary": temporary})
    response["Cache-Control"] = "no-store"
    return response


@for_managers
def laboratory(request: SignedInRequest) -> HttpResponse:
    form = LaboratoryForm(request.POST or None, request.FILES or None, instance=Laboratory.get())
    if form.is_valid():
        if form.cleaned_data.get("remove_logo"):
            form.instance.logo = None
        services.save_laboratory(form.instance, by=request.user, logo_png=form.cleaned_data["new_logo"])
        messages.success(request, _("Saved. Reports that are already approved keep the details that they had."))
        return redirect("laboratory")
    return render(request, "accounts/laboratory.html", {"form": form, "title": _("Laboratory"), "back": "home"})


@for_readers
def logo(request: HttpRequest) -> HttpResponse:
    if not (picture := Laboratory.get().logo):
        raise Http404
    return HttpResponse(picture.read(), content_type="image/png")
