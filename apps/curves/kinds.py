from django.utils.translation import gettext_lazy as _

from apps.studies.kinds import StudyKind, register
from apps.studies.sheets.codecs import NUMBER, WHOLE, YES_NO, Codec
from apps.studies.sheets.form import COVERAGE, DESCRIPTION, FILES, MONTE_CARLO, TITLE, Card, Choices, Field, Rows
from labunc.tables.layouts.curve import STANDARDS, UNKNOWNS

WEIGHTS: Choices = {
    "": _("stated ones, or else none"),
    "none": _("none"),
    "1/x": "1/x",
    "1/x^2": "1/x²",
    "stated": _("from the stated uncertainties"),
}
# The key's presence is the choice.
PRESENT = Codec(lambda text, _notation: {} if text == "yes" else None, lambda value: "yes")

CARDS = (
    Card(
        _("What is calibrated"), [TITLE, Field("x_unit", _("Unit of x")), Field("y_unit", _("Unit of y")), DESCRIPTION]
    ),
    Card(
        _("Standards"),
        [Field("points", _("Standards"), table=STANDARDS, required=True), FILES],
        _(
            "x is the standard's value and y its response. The other columns are optional: "
            "give s and n where y is a mean."
        ),
    ),
    Card(
        _("The curve"),
        [
            Field("degree", _("Degree"), WHOLE, placeholder="1"),
            Field(
                "intercept",
                _("Passes through"),
                YES_NO,
                choices={"": _("any point"), "no": _("the origin")},
                width="medium",
            ),
            Field("weights", _("Weights"), choices=WEIGHTS, width="medium"),
            Field(
                "bayes",
                _("Bayesian slope"),
                PRESENT,
                choices={"": _("no"), "yes": _("yes")},
                when={"intercept": ["no"]},
            ),
            Field(
                "variance_cv",
                _("Prior CV of the variances"),
                NUMBER,
                path="bayes.variance_cv",
                when={"bayes": ["yes"]},
                width="medium",
            ),
        ],
        _("Without stated uncertainties the fit is unweighted, unless you choose otherwise."),
    ),
    Card(
        _("Unknowns"),
        [
            Field("unknowns", _("Unknowns"), table=UNKNOWNS),
            Rows(
                "at",
                _("x at which to read y"),
                [Field("name", _("Name"), required=True), Field("x", "x", NUMBER, required=True)],
            ),
        ],
        _("Rows with the same name are replicates. Without a stated u, the scatter of the standards is used."),
    ),
    Card(_("Coverage and calculation"), [*COVERAGE, *MONTE_CARLO], is_rare=True),
)

CURVE = StudyKind(
    name="curve",
    title=_("Calibration curve"),
    purpose=_("A line or polynomial through standards, its checks and limits, and unknowns read from it."),
    cards=CARDS,
    first_example="curve-sulfur",
)

register(CURVE)
