"""Read records' cells as what their columns hold."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from labunc.metrology.errors import Problem
from labunc.tables.layout import Cell, Column, Record, Table
from labunc.tables.numbers import AmbiguousNumber, Notation, NumberError

BOUND = re.compile(r"(<=?|≤|>=?|≥)\s*(.+)")


def notation_of(records: Iterable[Record], columns: Sequence[Column]) -> Notation:
    keys = {column.key for column in columns if column.is_numeric}
    cells = (cell.value for record in records for key, cell in record.items() if key.partition(".")[0] in keys)
    return Notation.seen_in(value.lstrip("<>=≤≥ ") for value in cells if isinstance(value, str))


def read_day(text: str) -> date:
    """Year first; or day and month in either order, if only one order is possible."""
    found = re.fullmatch(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})\.?([ T]\d\d?:\d\d.*)?", text)
    first, middle, last = (int(found[n]) for n in (1, 3, 4)) if found else (0, 0, 0)
    # Points between the parts are used only where the day comes first.
    orders = (
        [(first, middle, last)]
        if first > 99
        else [(last, middle, first)] + [(last, first, middle)] * bool(found and found[2] != ".")
    )
    days = set()
    for year, month, day in orders:
        try:
            days |= {date(year, month, day)} if year >= 1900 else set()
        except ValueError:
            continue
    if len(days) != 1:
        cause = f"could be {' or '.join(map(str, sorted(days)))}" if days else "is not a date"
        raise ValueError(f'"{text[:40]}" {cause}. Write it as year-month-day, such as 2024-03-31.')
    return days.pop()


def read_cells(table: Table, records: list[Record], notation: Notation, problems: list[Problem]) -> bool:
    """Returns whether any number could be read two ways."""
    is_ambiguous = False
    positions: dict[int, int] = {}  # by the file's row, which may have become several records
    for record in records:
        row = next(iter(record.values())).row
        position = positions.setdefault(row, len(positions) + 1)
        is_excused = table.skips in record and record[table.skips].value != ""
        for column in table.columns:
            cell = record.get(column.key)
            if cell is None and column.sort == "name":
                record[column.key] = Cell(str(position), row, column.title, str(position))
            elif cell is not None and not (is_excused and column.is_numeric):
                try:
                    cell.read = _read(cell, column, notation)
                except AmbiguousNumber as error:
                    is_ambiguous = True
                    problems.append(cell.problem(str(error)))
                except NumberError as error:
                    name = record["name"].text if "name" in record else str(position)
                    problems.append(cell.problem(f"{error} {table.way_out.format(name=name)}"))
                except ValueError as error:
                    problems.append(cell.problem(str(error)))
    return is_ambiguous


def _read(cell: Cell, column: Column, notation: Notation) -> object:
    if cell.value == "":
        if column.may_be_empty:
            return None
        raise NumberError("the cell is empty.") if column.is_numeric else ValueError("the cell is empty. Fill it in.")
    if column.sort == "date":
        return read_day(cell.text).isoformat()
    if not column.is_numeric:
        if len(cell.text) > column.longest:
            raise ValueError(f"the text is longer than the limit of {column.longest} characters.")
        return " ".join(cell.text.split())
    if not isinstance(cell.value, str):
        return cell.value
    return read_result(cell.value, notation) if column.sort == "result" else notation.read(cell.value)


def read_result(text: str, notation: Notation) -> float | dict[str, float]:
    if bound := BOUND.fullmatch(text):
        return {"less_than" if bound[1][0] in "<≤" else "greater_than": notation.read(bound[2])}
    return notation.read(text)
