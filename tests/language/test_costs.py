import math

import pytest

from mbpd_dsl import loads
from tests.support.plants import errors_of, tiny

RATE = "rate r in m2 { cost = R; size = 1..9; %s }"


def with_plant_keys(keys):
    return tiny().replace("1000 h", f"1000 h; {keys}")


def vessel_of(text):
    return loads(text).stages[0].vessels[0]


def test_the_defaults_leave_the_fingerprint():
    stated = with_plant_keys("capital_charge = 100 %; hourly_cost = 0")
    assert loads(stated).fingerprint == loads(tiny()).fingerprint
    assert loads(tiny(stage="batch_cost = 0")).fingerprint == loads(tiny()).fingerprint


def test_each_new_figure_changes_the_fingerprint():
    texts = [
        tiny(),
        with_plant_keys("capital_charge = 20 %"),
        with_plant_keys("hourly_cost = 5"),
        tiny(stage="batch_cost = 5"),
        tiny(vessel="batch_cost = 5"),
        tiny("[5, 6]", vessel="size = [100, 200]"),
        tiny("[5, 7]", vessel="size = [100, 200]"),
    ]
    assert len({loads(text).fingerprint for text in texts}) == len(texts)


def test_the_plant_keys_can_be_set():
    plant = loads(tiny(), {"capital_charge": "15 %", "hourly_cost": "40"})
    assert (plant.capital_charge, plant.hourly_cost) == (0.15, 40)


def test_a_capital_charge_from_interest_and_life():
    lets = "let i = 8 %; let life = 15; plant"
    text = with_plant_keys("capital_charge = i / (1 - (1 + i)^-life)").replace("plant", lets)
    assert loads(text).capital_charge == pytest.approx(0.1168295, rel=1e-6)


def test_a_charge_without_its_percent_sign_warns():
    (warning,) = loads(with_plant_keys("capital_charge = 20")).warnings
    assert "2000 %" in warning.message
    assert "`20 %`" in warning.hint


def test_prices_go_with_the_sizes_as_written():
    item = vessel_of(tiny("[30, 10, 20]", vessel="size = [0.3, 0.1, 0.2] m3"))
    assert (item.size.catalogue, item.prices) == ((100, 200, 300), (10, 20, 30))


def test_a_list_takes_a_factor():
    text = tiny(
        "index * offer", vessel="size = [100, 200]", top="let index = 2; let offer = [5, 7]"
    )
    assert vessel_of(text).prices == (10, 14)


def test_batch_costs_by_product():
    text = tiny(stage="batch_cost = { a: 3, b: 0 } + { a: 2, b: 5 } * B / R\n" + RATE % "")
    stage = loads(text + "product b { demand = 1 }").stages[0]
    assert [set(terms) for terms in stage.batch_cost] == [{(3, 0, 0), (2, 1, -1)}, {(5, 1, -1)}]


def test_a_product_pays_only_for_the_vessels_that_it_uses():
    other = "vessel w in L { cost = V; factor = { a: none, b: 1 }; batch_cost = 2 * V^0.5 }"
    stage = loads(tiny(stage=other, top="product b { demand = 1 }")).stages[0]
    assert stage.vessels[1].batch_cost == ((), ((2, 0, 0.5),))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("exp(2)", math.exp(2)),
        ("ln(10)", math.log(10)),
        ("LOG10(1000)", 3),
        ("sqrt(2)", 2**0.5),
        ("min(3, 2, 4)", 2),
        ("max(90 min, 1 h)", 1.5),
    ],
)
def test_functions_of_constants(formula, value):
    assert loads(tiny(time=formula)).stages[0].time[0][0].coefficient == pytest.approx(value)


def test_a_law_comes_before_a_function():
    assert vessel_of(tiny("ln(3) * V", top="law ln(x) = 2 * x")).cost == ((6, 1),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_plant_keys("capital_charge = 0"), "above 0"),
        (with_plant_keys("hourly_cost = -1"), "negative"),
        (with_plant_keys("hourly_cost = 60/h"), "write `/ (1 h)`"),
        (with_plant_keys("hourly_cost = 60 USD/h"), "add `currency = USD`"),
        (tiny(stage="batch_cost = 2/kg * B"), "write `/ (1 kg)`"),
        (tiny("max(V, 3)", top="let max = 5000"), "hides the function"),
        (tiny(stage=RATE.replace("cost = R", "cost_curve = R - 1") % ""), "is not above 0 at 1 m2"),
        (tiny("[1, 2]"), "no catalogue"),
        (tiny("[1, 2]", vessel="size = [1, 2, 3]"), "2 price(s) for 3 size(s)"),
        (tiny("[0, 2]", vessel="size = [1, 2]"), "is 0 at 1 L"),
        (tiny("[1, 2]", vessel="size = [1, 1]"), "two prices for 1 L"),
        (tiny("log(2) * V"), "ambiguous"),
        (tiny("ln(V)"), "cost_curve"),
        (tiny(time="ln(0)"), "above 0"),
        (tiny(time="ln(2 h)"), "plain number"),
        (tiny(time="min(1)"), "2 values or more"),
        (tiny(time="min(1 h, 2)"), "cannot compare"),
        (tiny(stage="batch_cost = 5 - B"), "not a posynomial"),
        (tiny(stage="batch_cost = V"), "V"),
        (tiny(stage=RATE % "batch_cost = V"), "cannot depend on V"),
    ],
)
def test_bad_costs(text, words):
    (error,) = errors_of(text)
    assert words in f"{error.message} {error.hint}"
    assert error.line
