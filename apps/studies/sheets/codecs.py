"""How each sort of field turns text into a document's value, and back."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from django.utils.translation import gettext as _

from labunc.tables.days import read_day
from labunc.tables.numbers import Notation, NumberError, number_text, read_size, split_numbers


@dataclass(frozen=True)
class Codec:
    read: Callable[[str, Notation], Any]  # raises ValueError with a message for the user
    write: Callable[[Any], str]
    widget: Literal["text", "date", "area", "hidden"] = "text"
    note: Callable[[Any], str] = lambda value: ""  # how the text was understood
    has_numbers: bool = False


def _number(text: str, notation: Notation) -> float:
    number = notation.read(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _whole(text: str, _notation: Notation) -> float:
    # A count has no decimals, so 1,000 and 1.000 are both a thousand.
    grouped = re.fullmatch(r"[1-9][0-9]{0,2}([.,][0-9]{3})+", text)
    number = _number(re.sub("[.,]", "", text) if grouped else text, Notation())
    if not isinstance(number, int):
        raise NumberError(_("A whole number is needed here."))
    return number


def _percentage(text: str, notation: Notation) -> float:
    # No probability is in the thousands, so 99,995 has decimals.
    percentage = notation.read(
        text.removesuffix("%").strip().replace(",", ".") + "0" * bool(re.search(r"[.,]\d{3}$", text))
    )
    if not 1 <= percentage < 100:
        raise NumberError(_("Give it in per cent, from 1 to below 100, such as 95."))
    return float(Decimal(repr(percentage)) / 100)


def _size_note(size: float | str) -> str:
    return _("%s of the value") % size.replace("%", " %") if isinstance(size, str) and size.endswith("%") else ""


def _numbers(text: str, notation: Notation) -> list[float]:
    numbers = []
    for position, piece in enumerate(split_numbers(text), 1):
        try:
            numbers.append(_number(piece, notation))
        except NumberError as error:
            raise NumberError(_("Number %(position)s: %(cause)s") % {"position": position, "cause": error}) from None
    return numbers


def _numbers_note(numbers: list[float]) -> str:
    if not numbers:
        return ""
    span = {"count": len(numbers), "low": number_text(min(numbers)), "high": number_text(max(numbers))}
    return _("%(count)s read, from %(low)s to %(high)s") % span


def _lines(text: str, _notation: Notation) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]


def _json(text: str, _notation: Notation) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise ValueError(_("The form is damaged. Remove this row, and add it again.")) from None


TEXT = Codec(lambda text, _notation: text, lambda text: " ".join(str(text).splitlines()))
PROSE = Codec(lambda text, _notation: text, str, "area")
NUMBER = Codec(_number, number_text, has_numbers=True)
WHOLE = Codec(_whole, lambda number: str(int(number)))
PERCENTAGE = Codec(_percentage, lambda fraction: f"{(Decimal(repr(fraction)) * 100).normalize():f}")
SIZE = Codec(
    read_size, lambda size: size if isinstance(size, str) else number_text(size), note=_size_note, has_numbers=True
)
NUMBERS = Codec(_numbers, lambda numbers: "; ".join(map(number_text, numbers)), "area", _numbers_note, has_numbers=True)
LINES = Codec(_lines, lambda lines: "\n".join(" ".join(line.split()) for line in lines), "area")
YES_NO = Codec(lambda text, _notation: text == "yes", lambda flag: "yes" if flag else "no")
CARRIED = Codec(_json, json.dumps, "hidden")  # not edited, and not lost
DAY = Codec(lambda text, _notation: read_day(text).isoformat(), str, "date")
HIDDEN = replace(TEXT, widget="hidden")
SMALL_PERCENTAGE = replace(
    PERCENTAGE,
    read=lambda text, notation: float(Decimal(repr(notation.read(text.removesuffix("%")))) / 100),
    has_numbers=True,
)


def lines_of_numbers(count: int) -> Codec:
    """So many numbers on each line."""

    def read(text: str, notation: Notation) -> list[list[float]]:
        lines = [_numbers(line, notation) for line in _lines(text, notation)]
        if odd := next((number for number, line in enumerate(lines, 1) if len(line) != count), None):
            raise ValueError(_("Line %(number)s does not have %(count)s numbers.") % {"number": odd, "count": count})
        return lines

    return Codec(read, lambda lines: "\n".join(map(NUMBERS.write, lines)), "area", has_numbers=True)
