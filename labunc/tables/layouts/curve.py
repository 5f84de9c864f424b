"""A calibration's standards, and its unknowns."""

from labunc.tables.layout import Column
from labunc.tables.layouts.simple import gathering_table, list_table, optional, with_replicates
from labunc.tables.layouts.words import NAME

RESPONSE = (
    r"y|(mean )?(responses?|signal|(peak )?area|height|abs|absorbance|intensity|counts"
    r"|reading|indication|extinktion|αποκριση)"
)

STANDARDS = list_table(
    "points",
    "standard",
    with_replicates(
        [
            Column(
                "x",
                "x",
                headings=r"x|c|conc\w*|konz\w*|level|amount|nominal|reference|συγκεντρωση|концентрация",
                unit_key="x_unit",
            ),
            Column("y", "y", headings=RESPONSE, unit_key="y_unit"),
            optional("u_x", "u(x)", "u ?x", "x_unit"),
            optional("u_y", "u(y)", "u ?y", "y_unit"),
            optional("s", "s", "s|sd|s y|std dev|stdev|standard deviation", "y_unit"),
            optional("n", "n", "n|replicates"),
        ],
        "y",
        "standard",
    ),
    example=[[0, 0.002], [1, 0.101], [2, 0.204]],
)
UNKNOWNS = gathering_table(
    "unknowns",
    "unknown",
    [
        Column("name", "Unknown", "name", headings=f"unknown|{NAME}"),
        Column("value", "Response", headings=RESPONSE, unit_key="y_unit"),
        optional("u_response", "u of the mean response", "u( y| of the mean response| response)?", "y_unit"),
    ],
    "responses",
    example=[["Made-up sample", 0.151], ["Made-up sample", 0.149]],
)
