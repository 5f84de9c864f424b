"""The tables of precision experiments, homogeneity tests, PT rounds, top-down studies and outlines."""

from collections.abc import Mapping
from typing import Any

from labunc.metrology.errors import Problem
from labunc.tables.layout import Column, Layout, Record, Table
from labunc.tables.layouts.simple import gathering_table, list_table, optional, with_replicates
from labunc.tables.layouts.words import NAME, NUMBERED, RESULT
from labunc.tables.table_units import UNIT

LABORATORY = f"(lab|laborator\\w+|participant|labor|εργαστηριο){NUMBERED}"
PARTICIPANTS = "participants|labs|laboratories|n labs|number of (participants|laboratories)|p"
REPRODUCIBILITY = "s ?r( pct)?|reproducibility( sd)?"
FACTORS = ("first", "second")


def _observations(records: list[Record], problems: list[Problem]) -> dict[str, Any]:
    used = [key for key in FACTORS if records and key in records[0]]
    rows = [{"levels": [record[key].read for key in used], "value": record["value"].read} for record in records]
    return {"factors": [records[0][key].column for key in used], "rows": rows}


def _observation_rows(study: Mapping[str, Any]) -> list[list[Any]]:
    return [[*(*row["levels"], None)[:2], row["value"]] for row in study.get("rows", [])]


OBSERVATIONS = Table(
    "results",
    "result",
    with_replicates(
        [
            Column("first", "First factor", "text", headings=f"{LABORATORY}|operator|analyst|group"),
            Column("second", "Second factor", "text", headings="day|run|instrument|batch|series", required=False),
            Column("value", "Result", headings=RESULT, unit_key="unit"),
        ],
        "value",
        "combination",
    ),
    _observations,
    _observation_rows,
    example=[["Made-up operator A", "day 1", 70.0], ["Made-up operator A", "day 1", 69.5]],
)
ITEMS = gathering_table(
    "items",
    "item",
    [
        Column("name", "Item", "name", headings=f"(bottle|vial|cylinder){NUMBERED}|{NAME}"),
        Column("value", "Result", headings=RESULT, unit_key="unit"),
    ],
    "values",
    example=[["Made-up bottle 1", 0.185], ["Made-up bottle 1", 0.194]],
)
PARTICIPANT_RESULTS = list_table(
    "results",
    "participant",
    [
        Layout(
            "list",
            "a row for each participant",
            [
                Column("name", "Participant", "name", headings=f"{LABORATORY}|{NAME}"),
                Column("value", "Result", "result", headings=RESULT, unit_key="unit"),
                optional("U", "U", "expanded uncertainty( u)?", "unit"),
                optional("k", "k", "coverage factor( k)?"),
                UNIT,
            ],
        )
    ],
    example=[["Made-up L1", 45.1, 0.3, 2], ["Made-up L2", "<40"]],
)
REFERENCES = list_table(
    "references",
    "reference",
    [
        Layout(
            "list",
            "a row for each reference",
            [
                Column("name", "Name", "name", headings=f"round|material|{NAME}"),
                Column(
                    "reference",
                    "Reference value",
                    headings=r"reference|(assigned|certified|nominal)( value)?",
                    unit_key="unit",
                ),
                Column("result", "Our result", headings=f"found|{RESULT}", unit_key="unit"),
                optional("u_reference", "Its u", "u ref\\w*"),
                optional("s_R", "Or its s_R", REPRODUCIBILITY),
                optional("participants", "and participants", PARTICIPANTS),
                optional("s", "Our s", "s|sd"),
                optional("n", "Our n", "n"),
            ],
        )
    ],
    example=[["Made-up material", 7.8, 8.0, 0.07, "", "", 0.13, 10]],
)
ROUNDS = list_table(
    "rounds",
    "round",
    [
        Layout(
            "list",
            "a row for each round",
            [
                Column("name", "Round", "name", headings=f"year|{NAME}"),
                Column("participants", "Participants", headings=f"n|{PARTICIPANTS}"),
                Column("s_R", "s_R", headings=REPRODUCIBILITY),
            ],
        )
    ],
    example=[["Made-up round 1", 40, 0.15]],
)
PIXELS = list_table(
    "points",
    "point",
    [Layout("list", "a row for each pixel", [Column("x", "x", unit_key="unit"), Column("y", "y", unit_key="unit")])],
    example=[[17, 10], [17, 11], [16, 12]],
)
