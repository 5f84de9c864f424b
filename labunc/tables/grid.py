"""A file's cells, before anything is made of them."""

from dataclasses import dataclass, field

from labunc.metrology.errors import StudyError
from labunc.metrology.schema import MAX_ROWS

MAX_BYTES = 20 * 2**20
MAX_COLUMNS = 500
MAX_CELLS = 4_000_000
SPARE_ROWS = 100  # for titles, headers and summaries

# A workbook's numbers are numbers already, and are never read from text.
Value = str | float


@dataclass(frozen=True)
class Grid:
    rows: list[list[Value]]  # trimmed, and numbered from 1 as a spreadsheet shows them
    form: str  # in words
    separator: str = ""
    guessed_encoding: str = ""
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)


def refusal(message: str) -> StudyError:
    return StudyError("table", message)


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + SPARE_ROWS:
        raise refusal(f"The table has more than the limit of {MAX_ROWS:,} rows. Split it.")
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise refusal(
            f"The table is larger than the limit of {MAX_COLUMNS} columns and {MAX_CELLS:,} cells. Keep only the data."
        )


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
