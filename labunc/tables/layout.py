"""What a kind declares about a table that it takes."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

from labunc.metrology.errors import Problem
from labunc.tables.grid import Value
from labunc.tables.numbers import number_text


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    # A "result" may also be a bound such as <3.0. A "name" is text that falls back to a number in sequence.
    # A "size" is text too: numbers, percentages or formulas, with ; between them.
    sort: Literal["name", "text", "number", "result", "size", "date"] = "number"
    _: KW_ONLY
    headings: str | Callable[[str], bool] = ""  # a pattern for, or a test of, a heading's words
    required: bool = True
    may_be_empty: bool = False
    repeats: bool = False  # it takes any number of the file's columns
    longest: int = 200  # characters of text
    unit_key: str = ""  # the study's key for its unit; columns that share one must agree

    @property
    def is_numeric(self) -> bool:
        return self.sort in ("number", "result")

    def is_headed(self, words: str) -> bool:
        return (
            self.headings(words)
            if callable(self.headings)
            else bool(self.headings and re.fullmatch(self.headings, words))
        )


@dataclass(slots=True)
class Cell:
    value: Value
    row: int
    column: str  # as the file heads it
    read: Any = None  # what it means, once it has been read

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else number_text(self.value)

    def problem(self, cause: str) -> Problem:
        return Problem(f"table.{self.row}.{self.column}", f"Row {self.row}, {self.column}: {cause}")


# A row's cells by their columns' keys. Those of a repeating column are numbered: "value.0", "value.1".
Record = dict[str, Cell]


@dataclass(frozen=True)
class Found:
    """One of the file's columns."""

    index: int
    title: str
    words: str
    unit: str
    sample: list[Value]  # its first cells that are not empty
    is_numeric: bool


# From the file's columns, by index, to the layout's.
Assignment = dict[int, str]


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    columns: Sequence[Column]
    _: KW_ONLY
    # Turns its records into those of the table's first layout.
    reshape: Callable[[list[Record], list[Problem]], list[Record]] | None = None
    # Fills in the columns that headings did not settle, in place of going by their order.
    complete: Callable[[Sequence[Found], Assignment], None] | None = None
    is_exact: bool = False  # its columns are known by their very titles
    least_numbers: int = 0  # columns, where no particular one is required


@dataclass(frozen=True)
class Table:
    """Its first layout is the one that the editor shows and the template has."""

    name: str
    row_noun: str
    layouts: Sequence[Layout]
    to_keys: Callable[[list[Record], list[Problem]], dict[str, Any]]  # a study's keys, from records that were read
    from_keys: Callable[[Mapping[str, Any]], list[list[Value | None]]]
    example: Sequence[Sequence[Value]] = field(default_factory=list)
    way_out: str = "Correct it."  # for a cell that is not a number
    skips: str = ""  # the key of a column that, when filled, excuses a row from being read

    @cached_property
    def columns(self) -> Sequence[Column]:
        """A column of units is read from files, but the editor has a field for that."""
        return [column for column in self.layouts[0].columns if column.key != "unit"]

    def template(self) -> list[list[Value]]:
        return [[column.title for column in self.columns], *map(list, self.example)]


def values_of(record: Record) -> dict[str, Any]:
    return {key: cell.read for key, cell in record.items() if cell.read is not None}


def check_names(records: Sequence[Record], problems: list[Problem], noun: str, key: str = "name") -> None:
    first_rows: dict[str, int] = {}
    for cell in (record[key] for record in records if record[key].read):
        if cell.read in first_rows:
            problems.append(
                cell.problem(f"{noun} {cell.read} is also in row {first_rows[cell.read]}. Rename one, or remove it.")
            )
        first_rows.setdefault(cell.read, cell.row)
