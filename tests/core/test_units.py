import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fspm import InputError
from fspm.core.units import column_name, to_float, to_mean_and_sd


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("12.5 cm", "m", 0.125),
        ("250 / m^2", "/m^2", 250),
        ("3 per cm²", "/m^2", 30_000),
        ("20 degC", "degC", 20),
        ("293.15 K", "degC", 20),
        ("−5 °C", "degC", -5),
        ("110 °Cd", "degC day", 110),
        ("48 K h", "degC day", 2),
        ("5 cm day-1", "m/day", 0.05),
        ("2 g m-2", "kg/ha", 20),
        ("1 µmol m⁻² s⁻¹", "mol/m^2/day", 0.0864),
        ("1 umol/(m2 s)", "mol/m^2/day", 0.0864),
        ("90°", "rad", math.pi / 2),
        ("400 ppm", "umol/mol", 400),
        ("1,5 cm", "m", 0.015),
        ("0,125 m", "m", 0.125),
        ("1\u202f250,5 g", "g", 1250.5),
        ("1.5 × 10⁻³ m", "m", 0.0015),
        ("12 CM", "m", 0.12),
        ("-1.5 mpa", "Pa", -1.5e6),
        ("20 deg C", "degC", 20),
        ("20° C", "degC", 20),
        ("20 degrees Celsius", "degC", 20),
        ("68 °F", "degC", 20),
        ("110 degree-days", "degC day", 110),
        ("110 °C·d", "degC day", 110),
        ("110 °CD", "degC day", 110),
        ("2 mm/°Cd", "m/degC/day", 0.002),
        ("2 mm °Cd-1", "m/degC/day", 0.002),
        ("2 °C d-1", "K/day", 2),
        ("250 plants m-2", "/m^2", 250),
        ("0.1 1/day", "/day", 0.1),
        ("2 g.m^(-2)", "g/m^2", 2),
        ("120 kg N/ha", "g/m^2", 12),
        ("60 µmol CO₂ m⁻² s⁻¹", "umol/m^2/s", 60),
    ],
)
def test_ordinary_spellings(text, unit, expected):
    assert to_float(text, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "unit", "remedy"),
    [
        ("1,500 cm", "m", "ambiguous; write 1.500 with a decimal point, or 1500"),
        ("1,5,3 cm", "m", "not a finite number"),
        ("5 MG", "g", "mg or Mg"),
        ("5 1 cm", "m", "one number"),
        ("10-20 cm", "m", "one number"),
        ("1 1/2 cm", "m", "ambiguous"),
        ("120 kg P2O5/ha", "g/m^2", "not a unit"),
        ("2*3 cm", "m", "one number"),
        ("9**9**9 cm", "m", "one number"),
        ("5 g", "m", "convert to m"),
        ("30 %", "rad", "convert to rad"),
        (5, "m", '"5 m"'),
        (35, "rad", '"35 deg"'),
        ("1 g/m2 day", "g/m^2/day", "ambiguous"),
        ("5 furlongz", "m", "not a known unit"),
        ("1e999 m", "m", "finite"),
        ("5 ± 1 cm", "m", "without ±"),
    ],
)
def test_refusals_give_a_remedy(value, unit, remedy):
    with pytest.raises(InputError, match=remedy):
        to_float(value, unit)


@pytest.mark.parametrize("text", ["6 +- 0,5 cm", "(6 ± 0.5) cm", "6 cm ± 0.5 cm"])
def test_spellings_of_an_sd(text):
    assert to_mean_and_sd(text, "cm") == (6, 0.5)


def test_an_sd_is_a_difference():
    assert to_mean_and_sd("68 ± 9 degF", "degC") == pytest.approx((20, 5))


def test_pint_quantities_from_any_registry():
    registry = pint.UnitRegistry()
    assert to_float(registry.Quantity(5, "cm/hour"), "m/day") == pytest.approx(1.2)
    assert to_float(registry.Quantity(2, "1/cm**2"), "/m^2") == pytest.approx(20_000)


@given(st.text("0123456789 ,./*^()-±cmgdeC°%_", max_size=14))
def test_any_text_gives_a_number_or_an_input_error(text):
    try:
        assert math.isfinite(to_float(text, "m"))
    except InputError as error:
        assert str(error)


def test_column_names_carry_the_unit():
    assert column_name("area", "m^2") == "area_m2"
    assert column_name("age", "degC day") == "age_c_day"
