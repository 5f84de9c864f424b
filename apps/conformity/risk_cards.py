"""The form of a risk study."""

from django.utils.translation import gettext_lazy as _

from apps.studies.sheets.codecs import NUMBER, SIZE, SMALL_PERCENTAGE
from apps.studies.sheets.form import DESCRIPTION, FILES, TITLE, UNIT, Card, Field, Rows
from labunc.tables.layouts.conformity import HISTORY

SHAPES = {"normal": _("normal"), "gamma": _("gamma"), "lognormal": _("lognormal")}
RISK_CARDS = (
    Card(
        _("Limits and measurement"),
        [
            TITLE,
            UNIT,
            Field("lower", _("Lower limit"), NUMBER),
            Field("upper", _("Upper limit"), NUMBER),
            Field("u", _("u of a result"), SIZE, required=True, placeholder=_("0.04 or 7%")),
            Field(
                "accept_lower",
                _("Accepted from"),
                NUMBER,
                path="acceptance.lower",
                starts_line=True,
                placeholder=_("the limit"),
            ),
            Field("accept_upper", _("Accepted up to"), NUMBER, path="acceptance.upper", placeholder=_("the limit")),
            DESCRIPTION,
        ],
    ),
    Card(
        _("The process"),
        [
            Field(
                "known",
                _("Its spread is"),
                path=None,
                choices={"given": _("known"), "fitted": _("fitted to past results")},
                infer=lambda study: "fitted" if study["prior"].get("data") else "given",
                width="medium",
            ),
            Field("shape", _("Shape"), path="prior.distribution", choices=SHAPES, when={"known": ["given"]}),
            Field("mean", _("Mean"), NUMBER, path="prior.mean", when={"shape": ["normal", "gamma"]}, required=True),
            Field("sd", _("sd"), NUMBER, path="prior.sd", when={"shape": ["normal", "gamma"]}, required=True),
            Field("mu", _("Mean of ln x"), NUMBER, path="prior.mu", when={"shape": ["lognormal"]}, required=True),
            Field("sigma", _("sd of ln x"), NUMBER, path="prior.sigma", when={"shape": ["lognormal"]}, required=True),
            Field("fitted_shape", _("Shape"), path="prior.distribution", choices=SHAPES, when={"known": ["fitted"]}),
            Field(
                "data", _("Past results"), table=HISTORY, path="prior.data", when={"known": ["fitted"]}, required=True
            ),
            FILES,
        ],
        _("How the items' true values are spread, before any is measured."),
    ),
    Card(
        _("Questions"),
        [
            Field(
                "consumer",
                _("Find the limit for a consumer's risk of (%)"),
                SMALL_PERCENTAGE,
                path="target.consumer",
                width="wide",
            ),
            Field(
                "producer", _("or for a producer's risk of (%)"), SMALL_PERCENTAGE, path="target.producer", width="wide"
            ),
            Rows(
                "measured",
                _("measured item"),
                [
                    Field("name", _("Item"), required=True, width="medium"),
                    Field("value", _("Result"), NUMBER, required=True),
                ],
            ),
        ],
    ),
)
