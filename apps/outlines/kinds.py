from django.utils.translation import gettext_lazy as _

from apps.studies.kinds import StudyKind, register
from apps.studies.sheets.codecs import NUMBER, WHOLE
from apps.studies.sheets.form import COVERAGE, DESCRIPTION, FILES, MONTE_CARLO, TITLE, UNIT, Card, Field
from labunc.tables.layouts.empirical import PIXELS

SETTINGS = (
    Field("pixel", _("A pixel's side"), NUMBER, placeholder="1"),
    Field("harmonics", _("Harmonics"), WHOLE, placeholder=_("by the least AICc"), width="medium"),
)
OUTLINE = StudyKind(
    name="outline",
    title=_("Area of an outline"),
    purpose=_("An area and its uncertainty, from the pixels of its boundary."),
    cards=(
        Card(_("What is measured"), [TITLE, UNIT, *SETTINGS, DESCRIPTION]),
        Card(
            _("Boundary"),
            [Field("points", _("Pixels"), table=PIXELS, required=True), FILES],
            _("The pixels' centres, in order round the boundary."),
        ),
        Card(_("Coverage and calculation"), [*COVERAGE, *MONTE_CARLO], is_rare=True),
    ),
    first_example="outline-lobed-section",
    is_specialist=True,
)

register(OUTLINE)
