"""Dates as people write them. One that can be read two ways is refused."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

MONTHS = "january february march april may june july august september october november december".split()
TIME = r"(?:,?[ T]\d\d?:\d\d.*)?"
IN_DIGITS = re.compile(rf"(\d{{1,4}})([-./])(\d{{1,2}})\2(\d{{1,4}})\.?{TIME}")
DAY, MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})"
IN_WORDS = [
    re.compile(rf"{first}[-./ ]+{second}[-./, ]+(?P<year>\d{{4}}){TIME}", re.IGNORECASE)
    for first, second in ((DAY, MONTH), (MONTH, DAY))
]
DAY_FIRST, MONTH_FIRST = "day first", "month first"


def _readings(text: str) -> dict[str, date]:
    """By the order of day and month that each assumes, where there is a choice."""
    parts: dict[str, tuple[int, int, int]] = {}
    if found := IN_DIGITS.fullmatch(text):
        first, middle, last = (int(found[n]) for n in (1, 3, 4))
        if first > 99:
            parts = {"": (first, middle, last)}
        elif found[2] == ".":  # points are used only where the day comes first
            parts = {"": (last, middle, first)}
        else:
            parts = {DAY_FIRST: (last, middle, first), MONTH_FIRST: (last, first, middle)}
    for found in filter(None, (pattern.fullmatch(text) for pattern in IN_WORDS)):
        months = (number for number, name in enumerate(MONTHS, 1) if name.startswith(found["month"].lower()))
        parts = {"": (int(found["year"]), next(months, 0), int(found["day"]))}
    days: dict[str, date] = {}
    for order, (year, month, day) in parts.items():
        with suppress(ValueError):
            days |= {order: date(year, month, day)} if year >= 1900 else {}
    return days


def order_seen_in(texts: Iterable[str]) -> str:
    """That of the dates such as 31/01/2024, which have only one, if they all agree."""
    seen = {order for text in set(texts) if len(days := _readings(text)) == 1 for order in days if order}
    return seen.pop() if len(seen) == 1 else ""


def read_day(text: str, order: str = "") -> date:
    readings = _readings(text)
    days = {readings[order]} if order in readings else set(readings.values())
    if len(days) != 1:
        cause = f"could be {' or '.join(map(str, sorted(days)))}" if days else "is not a date"
        raise ValueError(f'"{text[:40]}" {cause}. Write it as year-month-day, such as 2024-03-31.')
    return days.pop()
