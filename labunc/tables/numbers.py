"""Numbers as people write them, with either decimal mark. One that can be read two ways is refused."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

OTHER_MARK = {".": ",", ",": "."}
MAX_LENGTH = 60
SIMPLE = re.compile(r"-?[0-9]{1,20}(?:([.,])([0-9]{1,20}))?")
NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<whole>[0-9]*|[1-9][0-9]{0,2}(?P<group>[.,' ])[0-9]{3}(?:(?P=group)[0-9]{3})*)
    (?:(?P<mark>[.,])(?P<decimals>[0-9]{3}(?:\ [0-9]{3})*\ [0-9]{1,3}|[0-9]*))?
    (?P<exponent>[eE][-+]?[0-9]{1,3})?""",
    re.VERBOSE,
)
# 1,234 is a little over one in Athens, and over a thousand in London.
TWO_WAYS = re.compile(r"[-+]? ?[1-9][0-9]{0,2}([.,])[0-9]{3}")
SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None}
) | {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}  # and full-width digits


class NumberError(ValueError):
    pass


class AmbiguousNumber(NumberError):
    pass


def _parts(text: str) -> re.Match[str] | None:
    found = NUMBER.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if not found or not (found["whole"] or found["decimals"]) or (found["mark"] and found["mark"] == found["group"]):
        return None
    return found


def looks_like_number(text: str) -> bool:
    return bool(SIMPLE.fullmatch(text) or _parts(text.translate(SPELLINGS).strip()))


@dataclass(frozen=True)
class Notation:
    """The marks that a writer was seen to use before decimals, and between thousands."""

    decimal: frozenset[str] = frozenset()
    grouping: frozenset[str] = frozenset()

    @classmethod
    def seen_in(cls, texts: Iterable[str]) -> "Notation":
        decimal, grouping = set(), set()
        for text in texts:
            if (simple := SIMPLE.fullmatch(text)) and len(simple[2] or "") != 3:
                decimal.add(simple[1])
                continue
            text = text.translate(SPELLINGS).strip()
            if not TWO_WAYS.fullmatch(text) and (found := _parts(text)):
                decimal.add(found["mark"] if found["decimals"] else None)
                grouping.add(found["group"])
        return cls(frozenset(decimal & OTHER_MARK.keys()), frozenset(grouping & OTHER_MARK.keys()))

    @classmethod
    def with_mark(cls, decimal_mark: str) -> "Notation":
        """For a writer who has said which mark they use."""
        return cls(frozenset(decimal_mark), frozenset(OTHER_MARK[decimal_mark]))

    def read(self, text: str) -> float:
        if (simple := SIMPLE.fullmatch(text)) and len(simple[2] or "") != 3:
            return float(text.replace(",", "."))
        text = text.translate(SPELLINGS).strip()
        if found := TWO_WAYS.fullmatch(text):
            return float(text.replace(" ", "").replace(found[1], "." if self._is_decimal(found[1], text) else ""))
        if not (found := _parts(text)):
            raise NumberError(f'"{text[:40]}" is not a number.')
        digits = ".".join(re.sub(r"\D", "", found[part] or "") or "0" for part in ("whole", "decimals"))
        number = float(found["sign"] + digits + (found["exponent"] or ""))
        if math.isinf(number) or (not number and digits.strip("0.")):
            raise NumberError(f'"{text}" is too large or too small to use.')
        return number

    def _is_decimal(self, mark: str, text: str) -> bool:
        groups = mark in self.grouping
        # With nothing to go by, a point is a decimal point.
        divides = mark in self.decimal or (
            not groups and (OTHER_MARK[mark] in self.grouping or (mark == "." and not self.decimal))
        )
        if divides == groups:
            whole = text.replace(mark, "")
            raise AmbiguousNumber(
                f'"{text}" could be {text.replace(",", ".")} or {whole}. Write {whole}, or {text}0 if it has decimals.'
            )
        return divides


def split_numbers(text: str) -> list[str]:
    """The numbers in a typed or pasted series, still as text."""
    cells = [cell.strip() for cell in re.split(r"[\n\r\t;]|,[ \u00a0]+|,$", text, flags=re.MULTILINE)]
    cells = [cell for cell in cells if cell]
    pieces: list[str] = []
    for cell in cells:
        words = [word for word in cell.split(" ") if word]
        if len(words) > 1 and looks_like_number(cell) and (len(cells) > 1 or len(words) == 2):
            raise AmbiguousNumber(
                f'"{cell}" could be one number or several. Take out the space, or put ; between them.'
            )
        for word in words:
            # 1.5,2.5 cannot be one number. 1,5,2,5 could be two or four, and is left to be refused.
            is_list = "." in word and not looks_like_number(word) and all(map(looks_like_number, word.split(",")))
            pieces += word.split(",") if is_list else [word]
    if len(cells) == 1 and len(pieces) > 2 and re.fullmatch(r"(?:[1-9][0-9]? [0-9]{3}(?:[.,][0-9]+)? *)+", cells[0]):
        raise AmbiguousNumber("The spaces could stand between thousands or between numbers. Put ; between the numbers.")
    return pieces


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(number).removesuffix(".0")


def read_size(text: str, notation: Notation) -> float | str:
    """A number, a percentage in its plain form, or else the text as it is, which should be a formula."""
    amount = text.removesuffix("%").strip()
    if not looks_like_number(amount):
        return text
    return notation.read(amount) if amount == text else f"{number_text(notation.read(amount))}%"
