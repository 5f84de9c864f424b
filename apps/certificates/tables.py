"""A certificate's calibration points, and a list of equipment."""

from dataclasses import replace

from labunc.tables.layout import Column, Layout
from labunc.tables.layouts.simple import list_table, optional
from labunc.tables.table_units import ROW_UNIT

POINTS = list_table(
    "calibration",
    "point",
    [
        Layout(
            "points",
            "a row for each point",
            [
                Column(
                    "reading",
                    "Reading",
                    headings=r"(nominal|indicated)( value)?|indication|load|point",
                    unit_key="unit",
                ),
                # Never by its place or as "error", which has the opposite sign.
                Column("correction", "Correction", headings=r"corr\w*|korrektur", required=False, unit_key="unit"),
                Column("U", "U", headings=r"(expanded )?uncertainty( u)?|u k 2|messunsicherheit", unit_key="unit"),
            ],
        )
    ],
    example=[[10, 0.0001, 0.0002], [100, -0.0002, 0.0004]],
)

_COLUMNS = [
    Column("name", "Code", "text", headings=r"((asset|equipment|inventory) )?(id|code|no|number|tag)"),
    Column("title", "Name", "text", headings=r"(equipment )?name|equipment|instrument|description|item"),
    optional("sort", "Type", "sort|kind|category", sort="text"),
    optional("maker", "Maker", r"(maker|manufacturer|make)( and)?( model)?", sort="text"),
    optional("serial", "Serial number", r"(serial|lot)( no| number)?|s n", sort="text"),
    optional("location", "Location", "room|place", sort="text"),
    optional("number", "Certificate", r"certificate (no|number)", sort="text"),
    optional("issuer", "Issued by", "issuer|calibrated by", sort="text"),
    optional("issued_on", "Issued on", "issued|calibrated( on)?|calibration date|date of issue", sort="date"),
    optional("expires_on", "Expires on", r"expir\w+( date)?|due( date)?|valid until", sort="date"),
    optional("U", "U", "(expanded )?uncertainty", sort="size"),
    optional("k", "k", "coverage factor"),
    optional(ROW_UNIT, "Unit", "units", sort="text"),
]
EQUIPMENT = replace(
    list_table("equipment", "item", [Layout("list", "a row for each item", _COLUMNS)], []),
    example=[
        [
            "B-1",
            "Made-up balance",
            "instrument",
            "",
            "",
            "",
            "C-1",
            "Made-up issuer",
            "2024-01-31",
            "2025-01-31",
            0.0002,
            2,
            "g",
        ]
    ],
)
