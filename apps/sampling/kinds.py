from django.utils.translation import gettext_lazy as _

from apps.sampling.models import Campaign
from apps.studies.kinds import StudyKind, register
from apps.studies.sheets.codecs import DAY, PROSE, SIZE
from apps.studies.sheets.form import COVERAGE_BY_K, DESCRIPTION, FILES, TITLE, UNIT, Card, Field
from labunc.tables.layouts.sampling import DUPLICATES

METHODS = {
    "": _("the recommended one"),
    "classical": _("classical ANOVA"),
    "robust": _("robust ANOVA"),
    "range": _("range statistics"),
    "log": _("the log scale"),
}
CARDS = (
    Card(
        _("Campaign"),
        [
            TITLE,
            Field("analyte", _("Analyte"), path="campaign.analyte", width="medium"),
            Field("matrix", _("Matrix"), path="campaign.matrix", width="medium"),
            UNIT,
            Field("start", _("From"), DAY, path="campaign.start", width="medium"),
            Field("end", _("To"), DAY, path="campaign.end", width="medium"),
            Field("samplers", _("Samplers"), path="campaign.samplers", width="wide"),
            Field("protocol", _("Sampling protocol"), PROSE, path="campaign.protocol", width="full"),
            DESCRIPTION,
        ],
    ),
    Card(
        _("Duplicates"),
        [Field("targets", _("Targets"), table=DUPLICATES, required=True), FILES],
        _(
            "Two samples from each of at least 8 targets, each analysed twice: "
            "S1A2 is the second analysis of the first "
            "sample. If the second samples were analysed once, leave S2A2 empty. To leave a target out, say why."
        ),
    ),
    Card(
        _("Calculation"),
        [
            Field("method", _("Method to adopt"), choices=METHODS, width="medium"),
            Field("u_bias", _("u of the analytical bias (optional)"), SIZE, placeholder=_("0.2 or 2%"), width="medium"),
            *COVERAGE_BY_K,
        ],
    ),
)

SAMPLING = StudyKind(
    name="sampling",
    title=_("Sampling campaign"),
    purpose=_("The uncertainty from sampling and analysis together, from duplicate samples, by robust ANOVA."),
    cards=CARDS,
    after_saving=Campaign.follow,
    first_example="sampling-diesel-sulfur",
)

register(SAMPLING)
