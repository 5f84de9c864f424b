"""Sections as a PDF/A file, set by Typst. Text reaches it as JSON data, and is never part of its source."""

import json
import os
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from importlib.resources import files
from typing import Any

import typst

from labunc.metrology.schema import UNPRINTABLE
from labunc.presentation.charts import Chart
from labunc.presentation.sections import Block, Section, Table
from labunc.presentation.writers.svg_chart import svg_chart

MAX_TABLE_ROWS = 12_000


@dataclass(frozen=True)
class Cover:
    """What frames the sections: who issues the document, what it is, and what every page repeats."""

    laboratory: str
    address: str
    heading: str
    title: str
    reference: str
    footer: str
    issued: datetime
    watermark: str = ""
    logo_png: bytes | None = None


def write_pdf(cover: Cover, sections: Sequence[Section]) -> bytes:
    """The same cover and sections give the same bytes."""
    content = {
        "cover": {key: value for key, value in asdict(cover).items() if isinstance(value, str)},
        "logo": list(cover.logo_png or b""),
        "sections": [{"title": section.title, "blocks": list(map(_data, section.blocks))} for section in sections],
    }
    source = files(__package__).joinpath("report.typ").read_bytes()
    data = json.dumps(content, ensure_ascii=False)
    fonts = typst.Fonts(include_system_fonts=False, font_paths=list(filter(None, [os.environ.get("LABUNC_FONT_DIR")])))
    while True:
        try:
            pdf: Any = typst.compile(
                source,
                font_paths=fonts,
                sys_inputs={"report": data},
                pdf_standards="a-2b",
                timestamp=int(cover.issued.timestamp()),
            )
        except typst.TypstError as error:
            data = _without_missing_glyphs(data, error)
        else:
            return bytes(pdf)


def _without_missing_glyphs(data: str, error: typst.TypstError) -> str:
    """PDF/A forbids a character that no font has. It is spelt as its code point, so that nothing is lost."""
    missing = {
        character
        for quoted in re.findall(
            r'the text `?"(.+?)"`? (?:could not be displayed|contains a disallowed)', error.diagnostic
        )
        for character in re.sub(r"\\u\{([0-9a-f]+)\}", lambda found: chr(int(found[1], 16)), quoted)
        if not character.isascii() and character in data
    }
    if not missing:
        raise error
    return data.translate({ord(character): f"[U+{ord(character):04X}]" for character in missing})


def _data(block: Block) -> dict[str, Any]:
    if isinstance(block, Chart):
        return {"kind": "diagram", "description": block.description, "svg": svg_chart(block)}
    if isinstance(block, Table):
        grid = block.laid_out(MAX_TABLE_ROWS)
        rest = f" {grid.left_out:,} more rows are in the study's workbook." if grid.left_out else ""
        return {
            "kind": "table",
            "columns": grid.columns,
            "rows": [[(UNPRINTABLE.sub(" ", cell.text), pad, cell.marked) for cell, pad in row] for row in grid.rows],
            "note": (block.note + rest).strip(),
        }
    return {"kind": block.kind, **asdict(block)}
