import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbpd_dsl import loads
from mbpd_dsl.model.plant import Limits
from tests.support.plants import errors_of, exact, tiny

RATE = "rate r in m2 { cost = R }"


def vessel(**parts):
    return loads(tiny(**parts, product="batch = ..99")).stages[0].vessels[0]


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("V^0.6 * (2 + V)", [(2, 0.6), (1, 1.6)]),
        ("(3 - 1) * V", [(2, 1)]),
        ("0 * V + V^0.6", [(1, 0.6)]),
        ("63_400 * V**.6", [(63400, 0.6)]),
        ("6.34e4 × V^(3/5)", [(63400, 0.6)]),
        ("(1 + V)^2 − 1", [(2, 1), (1, 2)]),
        ("0.1*V + 0.2*V - 0.3*V + 7", [(7, 0)]),
        ("(V^0.6 + V^1.6) / (1 + V)", [(1, 0.6)]),
        ("((1 + V)^0.5)^2", [(1, 0), (1, 1)]),
        ("(V^2 + 2*V + 1)^0.5", [(1, 0), (1, 1)]),
        ("100 * (V / 4)^0.5", [(50, 0.5)]),
        ("2^3^2 * V²", [(512, 2)]),
        ("-2^2 * V + 5 · V", [(1, 1)]),
        ("8 / 4 / 2 / V^-1", [(1, 1)]),
        ("1.5 × 10³ * V", [(1500, 1)]),
        ("2 +\n 3 * V\n + 1", [(3, 0), (3, 1)]),
    ],
)
def test_a_cost_in_normal_form(formula, terms):
    assert list(vessel(cost=formula).cost) == terms


@pytest.mark.parametrize(
    ("formula", "blamed"),
    [
        ("250 * V^0.6 - 10", "- 10"),
        ("1 / (1 + V)", "/ (1 + V)"),
        ("(3 - 1) * V - 5 + V^2", "- 5"),
        ("2 * V - 1 - V^2 + 5", "- V^2"),
        ("2 * (V - 1) * V", "- 1"),
        ("3 + (1 + V)^0.5", "(1 + V)^0.5"),
    ],
)
def test_the_term_to_blame(formula, blamed):
    text = tiny(cost=formula)
    (error,) = errors_of(text)
    assert error.message == "the cost of s.v is not a posynomial"
    assert text.split("\n")[error.line - 1][error.column - 1 : error.end_column - 1] == blamed


def test_blame_follows_a_law_to_its_definition():
    (error,) = errors_of(tiny(cost="f(V)", top="law f(x) = x - 3"))
    assert (error.line, error.column) == (8, 14)


@pytest.mark.parametrize(
    ("time", "terms"),
    [
        ("90 min", [(1.5, 0, 0)]),
        ("1 + 30 min", [(1.5, 0, 0)]),
        ("2 hours - 1800 s", [(1.5, 0, 0)]),
        ("3.6 * 10^3 s", [(1, 0, 0)]),
        ("1 hr + 2.5 m3/kg * B / (200 L/m2/h * R)", [(1, 0, 0), (12.5, 1, -1)]),
        ("2 h * (B / 100 Kg)^0.5", [(0.2, 0.5, 0)]),
        ("{ A: 3 } d", [(72, 0, 0)]),
    ],
)
def test_a_time_in_hours(time, terms):
    plant = loads(tiny(time=time, stage=RATE if "R" in time else ""))
    assert list(plant.stages[0].time[0]) == terms


@pytest.mark.parametrize(
    ("size", "limits"),
    [
        ("200..6000", Limits(200, 6000)),
        ("..6 m³", Limits(0, 6000)),
        ("0.2.. m3", Limits(200)),
        ("0.2..6 m^3", Limits(200, 6000)),
        ("200 l..6 m3", Limits(200, 6000)),
        ("[1, 0.4, 0.63,] m3", Limits(400, 1000, (400, 630, 1000))),
        ("[400,630]", Limits(400, 630, (400, 630))),
        ("500", Limits(500, 500)),
        ("500..500", Limits(500, 500)),
        ("2 * half..", Limits(500)),
    ],
)
def test_sizes(size, limits):
    assert vessel(vessel=f"size = {size}", top="let half = 250 L").size == limits


@pytest.mark.parametrize(
    "factor",
    ["50", "50 L/kg", "0.05 m3/kg", "1 / (20 kg/m3)", "{ a: 50 mL/g }", "{\n a: 50 m3/t,\n}"],
)
def test_equal_factors(factor):
    assert vessel(factor=factor).factor == (50,)


def test_none_survives_division_and_skipped_entries_are_ignored():
    text = """plant p { horizon = 10 }
    product a { demand = 1 }; product b { demand = 1 }; product c { demand = 1 }
    stage s { vessel v in L { cost = V; factor = 1 }; time = 1 }
    stage t { skip = C; time = { a: 1, b: 2 }
      vessel v in L { cost = V; factor = 1 / { a: 4, b: none, c: 0 } } }"""
    assert loads(text).stages[1].vessels[0].factor == (0.25, 0, 0)


def test_the_same_plant_in_litres_and_cubic_metres_costs_the_same():
    cubic = tiny(cost="250 * (1000 * V)^0.6", factor="2 L/kg").replace("in L", "in m3")
    assert exact(cubic).cost == pytest.approx(250 * 120**0.6, rel=1e-8)


def test_overrides():
    text = tiny(time="t", top="let t = 600 min")
    plant = loads(text, {"t": "2 h", "HORIZON": 50, "A.demand": "1.5 t"})
    assert (plant.stages[0].time[0][0].coefficient, plant.horizon, plant.products[0].demand) == (
        2,
        50,
        1500,
    )
    assert not plant.warnings
    assert "default unit" in loads(text, {"t": 300}).warnings[0].message


NUMBERS = st.integers(1, 99).map(lambda n: str(n / 10))
POSYNOMIALS = st.recursive(
    NUMBERS | NUMBERS.map("V**{}".format).filter(lambda text: float(text[3:]) < 2),
    lambda part: st.one_of(
        st.builds("({} + {})".format, part, part),
        st.builds("{} * {}".format, part, part),
        st.builds("({}) / {}".format, part, NUMBERS),
        st.builds("({0} + {1} - ({1}))".format, part, part),
    ),
    max_leaves=6,
)


@given(POSYNOMIALS, st.floats(0.5, 3))
def test_the_normal_form_has_the_value_that_python_gives(formula, size):
    assert vessel(cost=formula).cost_at(size) == pytest.approx(eval(formula, {"V": size}), rel=1e-9)
