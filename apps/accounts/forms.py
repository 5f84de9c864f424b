import io
from typing import Any

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _
from PIL import Image, ImageOps

from apps.accounts.models import Laboratory, User
from apps.common.forms import printable

MAX_LOGO_BYTES = 5 * 2**20
MAX_LOGO_PIXELS = 25_000_000


class CreationForm(BaseUserCreationForm[User]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].widget.attrs["autofocus"] = False  # Django's choice, but it is not the first field


class SetupForm(CreationForm):
    laboratory = forms.CharField(label=_("Laboratory's name"), max_length=200, validators=[printable])
    field_order = ["laboratory"]

    class Meta:
        model = User
        fields = ["name", "username"]


class NewAccountForm(CreationForm):
    class Meta:
        model = User
        fields = ["name", "username", "email", "role"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _("At least 10 characters. They choose their own when they first sign in.")


class AccountForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["name", "email", "role", "is_active"]


class LaboratoryForm(forms.ModelForm[Laboratory]):
    new_logo = forms.FileField(label=_("Logo"), required=False, help_text=_("A PNG or JPEG picture of up to 5 MB."))
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)
    field_order = ["name", "address", "new_logo", "remove_logo"]

    class Meta:
        model = Laboratory
        fields = ["name", "address", "allows_self_approval"]
        widgets = {"address": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.logo_id:
            del self.fields["remove_logo"]

    def clean_new_logo(self) -> bytes | None:
        """Drawn again as a small PNG, so that whatever came in, the PDF can hold it."""
        upload: UploadedFile | None = self.cleaned_data["new_logo"]
        if not upload:
            return None
        if (upload.size or 0) > MAX_LOGO_BYTES:
            raise forms.ValidationError(_("The picture is larger than 5 MB."))
        try:
            picture = Image.open(upload, formats=["PNG", "JPEG"])
            if picture.width * picture.height > MAX_LOGO_PIXELS:
                raise forms.ValidationError(_("The picture has more than 25 million pixels. Make it smaller."))
            upright = ImageOps.exif_transpose(picture).convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            raise forms.ValidationError(_("This is not a PNG or JPEG picture that can be read.")) from None
        upright.thumbnail((720, 260))
        png = io.BytesIO()
        upright.save(png, "PNG", icc_profile=None)
        return png.getvalue()
