import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.metrology.units.reading import read_unit
from labunc.metrology.units.symbols import UnitError
from tests.studies import budget, codes_of, output_of, quantity, refusal_of


@pytest.mark.parametrize(
    ("written", "other", "factor"),
    [
        ("µg/L", "mg/L", 1e-3),
        ("μg l-1", "ug/dm3", 1),
        ("mg kg-1", "ppm", 1),
        ("mg·kg⁻¹", "%", 1e-4),
        ("mg.kg-1", "ppb", 1e3),
        ("mg kg −1", "ppm", 1),
        ("m³", "L", 1e3),
        ("m**3", "m^3", 1),
        ("% m/m", "g/kg", 10),
        ("% (V/V)", "mL/L", 10),
        ("wt%", "‰", 10),
        ("% w/v", "g/L", 10),
        ("mg/100 g", "mg/kg", 10),
        ("g/100mL", "g/L", 10),
        ("10^9/L", "1/µL", 1e3),
        ("Ω", "mohm", 1e3),
        ("kΩ", "Ω", 1e3),
        ("°", "deg", 1),
        ("cal", "J", 4.184),
        ("cal_it", "J", 4.1868),
        ("kcal/kg", "MJ/kg", 0.004184),
        ("a.u.", "counts", 1),
        ("AU", "", 1),
        ("mV/pH", "V", 1e-3),
        ("℃", "K", 1),
        ("ºC", "degC", 1),
        ("°C-1", "1/K", 1),
        ("/°C", "K^-1", 1),
        ("J/(mol·K)", "J/mol/K", 1),
        ("J mol-1 K-1", "kJ/(mol K)", 1e-3),
        ("mm2/s", "cSt", 1),
        ("mPa s", "cP", 1),
        ("mM", "mol/m3", 1),
        ("rpm", "Hz", 1 / 60),
        ("Nm", "J", 1),
        ("mm Hg", "Pa", 133.322387415),
        ("Bq", "cpm", 60),
        ("meq/L", "eq/L", 1e-3),
        ("CFU/100 mL", "cfu/mL", 0.01),
    ],
)
def test_conversion(written, other, factor):
    assert read_unit(written).dimension == read_unit(other).dimension
    assert read_unit(written).factor_to(read_unit(other)) == pytest.approx(factor, rel=1e-12)


@pytest.mark.parametrize("text", ["ppt", "pcs", "gr", "k", "mgg", "J/mol K", "W/m·K", "mg KOH/g", "m^", "(g", "g/0"])
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(UnitError):
        read_unit(text)


@settings(max_examples=500)
@given(st.text(max_size=12) | st.lists(st.sampled_from([*"mgLK%°/*^()-120 .²", "mol"]), max_size=8).map("".join))
def test_any_text_is_a_unit_that_converts_to_itself_or_is_refused(text):
    try:
        unit = read_unit(text)
    except UnitError:
        return
    assert (unit * unit**-1).dimension == frozenset()


T, T0 = quantity("T", 25, 0.1, unit="°C"), quantity("T0", 20, unit="°C")
R = quantity("R", 8, unit="J/K")


@pytest.mark.parametrize(
    "model", ["y = R*T", "y = R*(T + T0)/2", ["y = R*z", "z = 2*T"], "y = R*sqrt(T^2)", "y = R*mean([T, T0])"]
)
def test_celsius_is_refused_beside_kelvin(model):
    assert "kelvin(T)" in refusal_of(budget(model, T, T0, R, unit="J")).message


@pytest.mark.parametrize(
    ("model", "value"), [("y = R*(T - T0)", 40), ("y = R*(-T0 + T)", 40), ("y = R*kelvin(T)", 8 * 298.15)]
)
def test_a_difference_or_a_shifted_temperature_goes_with_kelvin(model, value):
    assert output_of(budget(model, T, T0, R, unit="J")).gum.value == pytest.approx(value)


@pytest.mark.parametrize(
    ("model", "unit"),
    [("y = T0/T", None), ("y = T^-1", "1/°C"), ("y = T", "K"), ("y = kelvin(T)", "°C"), ("y = kelvin(T0) - T", None)],
)
def test_celsius_left_unshifted_gets_a_warning(model, unit):
    assert "celsius_not_shifted" in codes_of(budget(model, T, T0, unit=unit))


def test_kelvin_is_not_added_twice():
    assert "in K" in refusal_of(budget("y = kelvin(T)", quantity("T", 300, 1, unit="K"))).message


def test_adding_273_by_hand_is_pointed_to_kelvin():
    assert "kelvin(T)" in refusal_of(budget("y = T + 273.15", T)).message


MASSES = quantity("a", 1, 0.1, unit="g"), quantity("b", 4, unit="g")


@pytest.mark.parametrize(("model", "unit"), [("y = 100*a/b", "%"), ("y = a/b*10^6", "mg/kg"), ("y = 1000*a", "mg")])
def test_converting_by_hand_as_well_gets_a_warning(model, unit):
    assert "check_units" in codes_of(budget(model, *MASSES, unit=unit))
    assert "check_units" not in codes_of(budget(model, *MASSES, unit=unit, units="labels"))


def test_a_forgotten_unit_beside_a_percentage_gets_a_warning():
    inputs = quantity("w", 5, 0.1, unit="%"), quantity("d", 0, 0.1)
    assert "check_units" in codes_of(budget("y = w + d", *inputs, unit="%"))
    assert "check_units" not in codes_of(budget("y = 1 - w", *inputs, unit="%"))


def test_labels_take_the_numbers_as_typed():
    study = budget(
        "y = ln(a) + b",
        quantity("a", 1, 0.1, unit="mg KOH/g"),
        quantity("b", 2, unit="mL"),
        unit="points",
        units="labels",
    )
    assert output_of(study).statement == "y = (2.00 ± 0.20) points"


def test_an_output_without_a_unit_says_which_it_took():
    inputs = quantity("a", 5, 0.1, unit="mg"), quantity("b", 2, unit="g")
    assert output_of(budget("y = a + b", *inputs)).statement == "y = (2005.00 ± 0.20) mg"
    assert output_of(budget("y = a/b", *inputs)).gum.value == pytest.approx(0.0025)


def test_angles_are_converted_both_ways():
    assert output_of(
        budget("y = acos(sin(a))", quantity("a", 30, 1, unit="deg"), unit="deg")
    ).gum.value == pytest.approx(60)


def test_an_exact_input_may_be_the_exponent_of_a_unit():
    study = budget("y = a^n", quantity("a", -2, 0.1, unit="cm"), quantity("n", 2), unit="mm2")
    assert (output_of(study).gum.value, output_of(study).gum.u) == pytest.approx((400, 40))


@pytest.mark.parametrize(
    ("model", "unit", "field"),
    [("y = a", "mL", "outputs.y.unit"), ("y = exp(a)", None, "model.0"), ("y = a^(a/b)", None, "model.0")],
)
def test_dimensions_are_checked(model, unit, field):
    assert refusal_of(budget(model, *MASSES, unit=unit)).field == field
