"""Read a unit as people write it: µg/L, mg kg-1, m³, % m/m, mg/100 g."""

import re
import unicodedata
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from labunc.metrology.units.algebra import PLAIN, Unit
from labunc.metrology.units.symbols import UnitError

GRAMMAR = r"""
    start: product? ("/" divisor)*
    product: factor ("*"? factor)*
    divisor: product
    factor: (SYMBOL | NUMBER | "(" start ")") POWER?
    SYMBOL: /a\.u\.|%m\/v|[%‰]|[mc]?mH2O|°?[^\W\d]+|°/
    NUMBER: /[0-9]+(\.[0-9]+)?/
    POWER.2: /\s*\^\s*(\(-?[0-9]{1,2}\/[1-9][0-9]?\)|\(-?[0-9]{1,2}(\.[0-9]+)?\)|-?[0-9]{1,2}(\.[0-9]+)?)/
           | /(?<=[^\W\d]|\))-?[0-9](?![0-9])|\s+-[0-9](?![0-9])/
    %ignore /\s+/
"""
FROM_SUPERSCRIPT = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"[−–]", "-"),
        (r"[⁄∕]", "/"),
        (r"\*\*", "^"),
        (r"\ba\.u\b\.?|\barb\. ?u(nits?)?\b\.?", "a.u."),
        (r"[·⋅∙•×]|(?<!\ba)(?<!\ba\.u)\.(?=[^\W\d]|°)", "*"),
        (r"(°\s*|\bo|\bdeg\s*|\bdegrees?[ _])C(elsius)?(?![^\W\d])|\b[Cc]elsius\b", "°C"),
        (r"(°\s*|\bdeg\s*)F(?![^\W\d])", "°F"),
        (r"%\s*(\(\s*[mw]/[vV]\s*\)|[mw]/[vV]\b)", "%m/v"),
        (r"%\s*(\(\s*(m/m|w/w|v/v|V/V|mol/mol)\s*\)|(m/m|w/w|v/v|V/V|mol/mol|wt|vol)\b)", "%"),
        (r"\b(wt|vol|mass|mol)[ .*-]?%", "%"),
        (r"\b([mc]m) (Hg|H2O)\b", r"\1\2"),
    ]
]


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def start(self, *parts: Unit | list[Unit]) -> Unit:
        unit = PLAIN
        for part in parts:
            for factor in part if isinstance(part, list) else [part]:
                unit = unit * factor
        return unit

    def product(self, *factors: Unit) -> list[Unit]:
        return list(factors)

    def divisor(self, factors: list[Unit]) -> Unit:
        counted = factors[0].powers and factors[0].powers[0][0][0].isdigit()  # as in mg/100 g
        if len(factors) > (2 if counted else 1):
            raise UnitError("It is not clear what stands under the stroke. Use brackets, as in J/(mol K).")
        return self.start(factors) ** -1

    def factor(self, base: Token | Unit, power: Token | None = None) -> Unit:
        if isinstance(base, Token):
            if base.type == "NUMBER" and not float(base):
                raise UnitError("A unit cannot hold the number 0.")
            base = PLAIN if base == "1" else Unit.of(str(base))
        return base ** Fraction(re.sub(r"[\s^()]", "", power)) if power else base


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr", transformer=_Builder())


@lru_cache(maxsize=1024)
def read_unit(text: str | None) -> Unit:
    if text is None or text.strip() in ("", "-", "–"):
        return PLAIN
    spelt = re.sub("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(FROM_SUPERSCRIPT), text)
    spelt = unicodedata.normalize("NFKC", spelt.replace("º", "°").replace("˚", "°")).strip()
    spelt = spelt.replace("\N{GREEK SMALL LETTER MU}", "\N{MICRO SIGN}")
    for pattern, replacement in SPELLINGS:
        spelt = pattern.sub(replacement, spelt)
    try:
        unit: Any = _parser().parse(spelt)
    except UnexpectedInput:
        raise UnitError(f'"{text}" cannot be read as a unit. Write it like mg/L, mg kg-1 or J/(mol K).') from None
    return unit  # type: ignore[no-any-return]
