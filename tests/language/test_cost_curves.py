import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbpd_dsl import PlantError, loads
from mbpd_dsl.model.intervals import enclose
from tests.support.plants import errors_of, tiny

CURVES = {
    "10^(1.8 + 1.27 * log10(V) - 0.0855 * log10(V)^2)": lambda v: (
        10 ** (1.8 + 1.27 * math.log10(v) - 0.0855 * math.log10(v) ** 2)
    ),
    "exp(7 + 0.2 * ln(V) + 0.02 * ln(V)^2)": lambda v: math.exp(
        7 + 0.2 * math.log(v) + 0.02 * math.log(v) ** 2
    ),
    "-400 + 300 * V^0.6": lambda v: -400 + 300 * v**0.6,
    "900 * exp(0.001 * V)": lambda v: 900 * math.exp(0.001 * v),
    "max(5000, 30 * V)": lambda v: max(5000, 30 * v),
    "min(40 * V, 2000 + 10 * V, 90 * V^0.8)": lambda v: min(40 * v, 2000 + 10 * v, 90 * v**0.8),
    "1 + sqrt(V - 10)": lambda v: 1 + math.sqrt(v - 10),
    "V / (V + 50)": lambda v: v / (v + 50),
    "2e8 + (V - 500)^3": lambda v: 2e8 + (v - 500) ** 3,
    "V^(0.1 * ln(V))": lambda v: v ** (0.1 * math.log(v)),
    "7": lambda v: 7,
}


def plant(curve, size="10..2000", top=""):
    return tiny(curve, vessel=f"size = {size}", top=top).replace("cost =", "cost_curve =")


def item(*args, **options):
    return loads(plant(*args, **options)).stages[0].vessels[0]


@pytest.mark.parametrize("written", CURVES)
def test_a_curve_is_priced_as_written(written):
    found, sizes = item(written), np.geomspace(10, 2000, 40)
    assert [found.cost_at(v) for v in sizes] == pytest.approx([CURVES[written](v) for v in sizes])
    assert found.curve.written == (written,)


@pytest.mark.parametrize("written", CURVES)
def test_the_bounds_hold_the_curve_and_its_slope(written):
    curve, price = item(written).curve, CURVES[written]
    ends = np.geomspace(10.5, 2000, 30)
    prices = np.array([price(v) for v in ends])
    least, most = enclose(curve.formula, ends[:-1], ends[1:])
    assert (least <= prices[:-1] * (1 + 1e-12)).all()
    assert (most >= prices[1:] * (1 - 1e-12)).all()
    slopes = np.diff(np.log(prices)) / np.diff(np.log(ends))
    flattest, steepest = enclose(curve.elasticity, ends[:-1], ends[1:])
    assert ((flattest <= slopes + 1e-9) & (slopes <= steepest + 1e-9)).all()


def test_lets_and_laws_are_put_in():
    top = "let index = 800 / 400\nlaw handbook(x, k) = 10^(k + log10(x))"
    found = item("index * handbook(V, 1)", top=top)
    assert found.cost_at(50) == pytest.approx(1000)
    assert set(found.curve.written[1:]) == set(top.split("\n"))


def test_a_refusal_says_where_it_falls_and_what_would_do():
    (error,) = errors_of(plant("100 + (V - 300)^2"))
    assert error.message == "the cost curve of s.v falls between 10 and 300 L"
    assert re.fullmatch(r"it is positive and rises over `size = 30[01]..2000 L`", error.hint)


def test_a_dip_too_narrow_for_sampling_is_found():
    (error,) = errors_of(plant("V - 0.5 * exp(-((V - 777.7) / 0.01)^2)"))
    assert "falls" in error.message
    assert "777.7" in error.message


@given(st.floats(-2, 2), st.floats(-0.5, 0.5))
def test_a_quadratic_in_logarithms_is_taken_just_where_it_rises(a, b):
    a, b = round(a, 2), round(b, 2)
    written = f"10^(3 + ({a}) * log10(V) + ({b}) * log10(V)^2)"
    slopes = [a + 2 * b * math.log10(v) for v in (10, 2000)]
    try:
        item(written)
    except PlantError as error:
        assert min(slopes) < 1e-9
        if offer := re.search("`size = (.*)`", error.diagnostics[0].hint):
            assert item(written, offer[1]).curve
    else:
        assert min(slopes) > -1e-9


@pytest.mark.parametrize(
    ("curve", "size", "words"),
    [
        ("V", "10..", "both ends"),
        ("V", "..10", "both ends"),
        ("V - 50", "10..100", "is not above 0 between 10 and 50 L"),
        ("sqrt(V - 50) + 1", "10..100", "has no value"),
        ("exp(V)", "10..2000", "beyond 1e100"),
        ("1 / V", "10..100", "no range within these sizes would do"),
        ("1 + (V - 30)^2", "[10, 20, 60]", "falls between 10 and 20 L"),
        ("log(V)", "10..100", "ambiguous"),
        ("V * B", "10..100", "cannot depend on B"),
        ("V * 2 h", "10..100", "must come out as money"),
        ("{ a: V }", "10..100", "one formula"),
        ("V; COST = 1", "10..100", "both a `cost` and"),
    ],
)
def test_bad_curves(curve, size, words):
    (error,) = errors_of(plant(curve, size))
    assert words in f"{error.message} {error.hint}"
    assert error.line == 4
