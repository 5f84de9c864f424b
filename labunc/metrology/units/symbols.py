"""What each unit symbol means. Pint supplies the factors."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pint import UnitRegistry

Dimension = frozenset[tuple[str, Fraction]]
TEMPERATURE: Dimension = frozenset({("[temperature]", Fraction(1))})


class UnitError(ValueError):
    pass


@dataclass(frozen=True)
class Meaning:
    factor: float  # to base units
    dimension: Dimension
    is_kelvin: bool = False


def _words(text: str) -> set[str]:
    return set(text.split())


# Pint reads almost any letters as something: pH as picohenry, ppt as picopint, pcs as parsecs, k as a constant.
# So only these of its units are admitted, and only the first set with a prefix.
WITH_PREFIX = _words("""
    meter gram second ampere kelvin mole candela liter molar radian steradian hertz newton pascal bar joule watt
    watt_hour volt_ampere ampere_hour calorie international_calorie fifteen_degree_calorie electron_volt coulomb volt
    ohm siemens farad weber tesla henry lumen lux becquerel curie gray sievert katal enzyme_unit dalton poise stokes
    metric_ton torr meter_Hg meter_H2O force_gram
""")
WITHOUT_PREFIX = _words("""
    minute hour day week month year degree arcminute arcsecond angstrom micron inch foot yard mile pound ounce carat
    hectare cubic_centimeter standard_atmosphere pound_force_per_square_inch force_pound inch_Hg british_thermal_unit
    international_british_thermal_unit unified_atomic_mass_unit dyne erg barn knot mile_per_hour horsepower
    millimeter_Hg centimeter_Hg centimeter_H2O force_kilogram
""")
PLAIN_NUMBERS = {
    **dict.fromkeys(_words("count counts cts AU a.u. Abs abs pH dB"), 1.0),
    **dict.fromkeys(_words("% percent"), 1e-2),
    **dict.fromkeys(_words("‰ permille mAU"), 1e-3),
    **dict.fromkeys(_words("ppm ppmv ppmw"), 1e-6),
    **dict.fromkeys(_words("ppb ppbv ppbw"), 1e-9),
}
# Symbols as a multiple of one of Pint's units.
DERIVED = {
    "°C": (1.0, "kelvin"),
    "°": (1.0, "degree"),
    "rpm": (1.0, "1/minute"),
    "cpm": (1.0, "1/minute"),
    "dpm": (1.0, "1/minute"),
    "cps": (1.0, "1/second"),
    "Nm": (1.0, "newton*meter"),
    "kNm": (1e3, "newton*meter"),
    "Kg": (1.0, "kilogram"),
    "%m/v": (10.0, "gram/liter"),
}
# Units that convert to nothing but themselves, as a multiple of their base.
SELF_STANDING = {
    **{symbol: (1.0, symbol) for symbol in _words("CFU MPN PFU NTU FNU IU px cells copies °F °dH °Bx Osm")},
    **dict.fromkeys(_words("eq Eq"), (1.0, "eq")),
    **dict.fromkeys(_words("meq mEq"), (0.001, "eq")),
    "cfu": (1.0, "CFU"),
    "mIU": (1e-3, "IU"),
    "mOsm": (1e-3, "Osm"),
}
AMBIGUOUS = {
    "ppt": "parts per thousand or per trillion. Write ‰ or ng/kg",
    "gr": "gram or grain. Write g",
    "ton": "several different tons. Write t for the tonne",
    "gal": "the US or the imperial gallon. Use L",
    "Cal": "the calorie or the kilocalorie. Write cal or kcal",
    "dH": "degrees of hardness or the decihenry. Write °dH for hardness",
}


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint  # slow to load, and a study without units does not need it

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def meaning_of(symbol: str) -> Meaning:
    if symbol in PLAIN_NUMBERS:
        return Meaning(PLAIN_NUMBERS[symbol], frozenset())
    if symbol in SELF_STANDING:
        factor, base = SELF_STANDING[symbol]
        return Meaning(factor, frozenset({(base, Fraction(1))}))
    if symbol in AMBIGUOUS:
        raise UnitError(f'"{symbol}" can mean {AMBIGUOUS[symbol]}.')
    if symbol in DERIVED:
        return _from_pint(*DERIVED[symbol], is_kelvin=False)
    for prefix, name, _ in _registry().parse_unit_name(symbol):
        if name in WITH_PREFIX or (name in WITHOUT_PREFIX and not prefix):
            return _from_pint(1.0, prefix + name, is_kelvin=name == "kelvin")
    raise UnitError(
        f'"{symbol}" is not a known unit. Check its spelling and its capitals. '
        "For an empirical formula, units can be treated as labels only."
    )


def _from_pint(multiple: float, name: str, *, is_kelvin: bool) -> Meaning:
    quantity = _registry().Quantity(multiple, name).to_base_units()
    dimension = frozenset((base, Fraction(str(power))) for base, power in quantity.dimensionality.items())
    return Meaning(float(f"{quantity.magnitude:.15g}"), dimension, is_kelvin)
