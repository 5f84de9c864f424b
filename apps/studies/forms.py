"""The small forms by which a revision changes state."""

from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import SignedInRequest
from apps.common.forms import remark
from labunc.metrology import StudyError
from labunc.metrology.kinds import parse_study
from labunc.metrology.study_file import MAX_FILE_BYTES, read_study


class ActionForm(forms.Form):
    def __init__(self, request: SignedInRequest, is_out_of_date: bool, **options: Any) -> None:
        super().__init__(**options)
        if not is_out_of_date:
            self.fields.pop("justification", None)
        self.request = request


class SubmitForm(ActionForm):
    seen_hash = forms.CharField(widget=forms.HiddenInput)


class ApproveForm(SubmitForm):
    comment = remark(_("Comment (optional)"), required=False)
    justification = remark(_("It is out of date. Why can it be approved all the same?"), required=False)
    password = forms.CharField(
        label=_("Your password"), strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def clean_password(self) -> None:
        # Through the sign-in backends, so that guessing here is throttled too.
        user = self.request.user
        if authenticate(self.request, username=user.username, password=self.cleaned_data["password"]) != user:
            raise forms.ValidationError(_("That is not your password."))


class ReturnForm(ActionForm):
    comment = remark(_("What should be changed?"))


class WithdrawForm(ActionForm):
    reason = remark(_("Why is it withdrawn?"))


class ReviseForm(ActionForm):
    reason = remark(_("Why is a new revision needed?"))


class ImportForm(forms.Form):
    file = forms.FileField(label=_("Study file (.json)"), widget=forms.FileInput({"accept": ".json"}))

    def clean_file(self) -> dict[str, Any]:
        """Only the keys are checked here. The editor shows what is wrong with the figures, beside them."""
        try:
            document = read_study(self.cleaned_data["file"].read(MAX_FILE_BYTES + 1))
            parse_study(document)
        except StudyError as error:
            raise forms.ValidationError(error.message.splitlines()) from None
        return document
