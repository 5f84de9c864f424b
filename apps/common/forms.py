"""Django's forms, drawn in Bootstrap's style."""

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from labunc.metrology.schema import UNPRINTABLE

Words = StrOrPromise  # text for the user, which may be waiting to be translated


class BoundField(forms.BoundField):
    @property
    def is_short(self) -> bool:
        """Two such stand side by side."""
        return isinstance(self.field, forms.DateField | forms.IntegerField) or getattr(self.field, "is_short", False)

    def build_widget_attrs(
        self, attrs: dict[str, str | bool], widget: forms.Widget | None = None
    ) -> dict[str, str | bool]:
        widget = widget or self.field.widget
        if isinstance(widget, forms.CheckboxInput | forms.RadioSelect | forms.CheckboxSelectMultiple):
            style = ""
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        return {**super().build_widget_attrs(attrs, widget), "class": style + " is-invalid" * bool(self.errors)}


class Renderer(TemplatesSetting):
    form_template_name = "common/form.html"
    field_template_name = "common/field.html"
    bound_field_class = BoundField


def printable(text: str) -> None:
    if UNPRINTABLE.search(text):
        raise ValidationError(_("This holds a control character. Remove it."))


def remark(label: Words, *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label, required=required, max_length=5000, validators=[printable], widget=forms.Textarea({"rows": 2})
    )


class ReasonForm(forms.Form):
    reason = remark(gettext_lazy("Why?"))
