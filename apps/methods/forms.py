from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.common.fields import NumberField, SizeField
from apps.common.forms import remark
from apps.methods.estimates import estimates_of
from apps.methods.models import Method
from apps.studies.models import Basis, Study, with_revisions


class MethodForm(forms.ModelForm[Method]):
    lowest = NumberField(label=_("Working range from"), required=False)
    highest = NumberField(label=_("Working range up to"), required=False)
    target = SizeField(
        label=_("Target uncertainty U"),
        required=False,
        help_text=_("In the unit, as a percentage such as 10%, or as a formula in x."),
    )
    owner = forms.ModelChoiceField(User.objects.filter(is_active=True).exclude(role="auditor"), label=_("Owner"))
    rule = forms.ModelChoiceField(
        Basis.objects.filter(sort="rule", ended=""),
        label=_("Usual decision rule"),
        required=False,
        help_text=_("For the method's report. Each decision still names its own."),
    )

    class Meta:
        model = Method
        fields = [
            *(
                "code title standard measurand matrix unit lowest highest target rule owner review_months is_retired"
            ).split()
        ]


class DeclarationForm(forms.Form):
    estimate = forms.ChoiceField(label=_("The estimate to quote"), widget=forms.RadioSelect)
    reason = remark(_("Why this one?"))

    def __init__(self, *args: Any, method: Method) -> None:
        super().__init__(*args)
        cast(forms.ChoiceField, self.fields["estimate"]).choices = [
            (e.key, f"{e.text}: {e.revision.title}, {e.label}") for e in estimates_of(method)
        ]


class StudyChoice(forms.ModelChoiceField[Study]):
    def label_from_instance(self, study: Study) -> str:
        return f"{study} {study.latest.title if study.latest else ''}"


class AttachForm(forms.Form):
    study = StudyChoice(with_revisions(Study.objects.filter(method=None)), label=_("A study that has no method yet"))
