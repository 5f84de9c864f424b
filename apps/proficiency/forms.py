from django import forms
from django.utils.translation import gettext_lazy as _

from apps.common.days import DayField
from apps.common.fields import NumberField
from apps.common.forms import printable
from apps.proficiency.models import Round


class RoundForm(forms.ModelForm[Round]):
    provider = forms.CharField(label=_("Provider"), max_length=200, validators=[printable])
    scheme_name = forms.CharField(label=_("Scheme"), max_length=200, validators=[printable])
    date = DayField(label=_("Date"))
    assigned = NumberField(label=_("Assigned value"), required=False)
    u_assigned = NumberField(label=_("Its standard uncertainty"), required=False)
    sigma_pt = NumberField(label="σ_pt", required=False)
    s_R = NumberField(label=_("Reproducibility s_R"), required=False)
    result = NumberField(label=_("Our result"), required=False)
    U = NumberField(label=_("Our declared U"), required=False)
    k = NumberField(label=_("With k"), required=False, help_text=_("2 if left empty."))
    field_order = ["provider", "scheme_name"]

    class Meta:
        model = Round
        fields = [*"name date method unit assigned u_assigned sigma_pt s_R participants result U k action".split()]
        widgets = {"action": forms.Textarea({"rows": 3})}
