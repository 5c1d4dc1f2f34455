import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbpd_dsl import loads
from mbpd_dsl.language.units import conversion
from tests.support.plants import tiny


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [
        ("L", "m3", 0.001),
        ("m³", " Litres ", 1000),
        ("m3/h", "L / min", 1000 / 60),
        ("m**3", "m^3", 1),
        ("m-1*h", "min/m", 60),
        ("L/m2/h", "m/h", 0.001),
        ("USgal", "L", 3.785411784),
        ("imp_gal/min", "L/min", 4.54609),
        ("hp", "W", 745.69987158227),
        ("kW*h", "kJ", 3600),
        ("inch", "mm", 25.4),
        ("feet", "inches", 12),
        ("kg/h*m", "m·t/h", 0.001),
    ],
)
def test_conversion(old, new, factor):
    assert conversion(old, new) == pytest.approx(factor, rel=1e-12)


@pytest.mark.parametrize("name", ["kg", "m2", "", "ML", "gal", "L/", "2*L", "m99", None, 3, ["L"]])
def test_no_conversion(name):
    assert (conversion(name, "L"), conversion("L", name)) == (None, None)


def test_a_factor_that_no_float_holds():
    large, small = "*".join(["t9"] * 8), "*".join(["mg9"] * 8)
    assert (conversion(large, small), conversion(small, large)) == (None, None)


@pytest.mark.parametrize("typed", ["m^-1/h^-1", "litres/m²/hr", "m^1.5", "ft3"])
def test_a_stored_name_is_read_back(typed):
    item = loads(tiny().replace("in L", f"in {typed}")).stages[0].vessels[0]
    assert conversion(item.unit, typed) == 1


@given(st.text() | st.text("mLhtk/*^-.039² ", max_size=9))
def test_conversion_takes_any_text(text):
    assert conversion(text, text) in (None, 1)
