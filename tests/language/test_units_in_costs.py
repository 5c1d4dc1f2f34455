"""Units and the currency in costs, prices and curves, against figures worked out by hand."""

import math

import pytest

from mbpd_dsl import loads
from tests.support.plants import errors_of, exact, tiny


def priced(currency="EUR", keys="", **parts):
    return tiny(**parts).replace("1000 h", f"1000 h; currency = {currency}; {keys}")


def curved(curve, unit="L"):
    text = priced(cost=curve, vessel="size = 100..9000 L", factor="2 L/kg")
    return text.replace("cost =", "cost_curve =").replace(" in L", f" in {unit}")


def cost_at(text, size):
    return sum(c * size**power for c, power in loads(text).stages[0].vessels[0].cost)


@pytest.mark.parametrize(
    ("cost", "at_2000_litres"),
    [
        ("50_000 * (V / 10 m3)^0.6", 50_000 * 0.2**0.6),
        ("50 kEUR * (V / 10 m3)^0.6 + 3 * V", 50_000 * 0.2**0.6 + 6000),
        ("1.2 MEUR + V", 1_202_000),
        ("1.2 M€ + 7 €/L * V", 1.2e6 + 14_000),
        ("110 % * 900 EUR * V^0.6", 990 * 2000**0.6),
        ("900 * V^0.6 EUR", 900 * 2000**0.6),
        ("4 kEUR/m3 * V", 8000),
    ],
)
def test_a_cost_and_the_same_curve(cost, at_2000_litres):
    assert cost_at(priced(cost=cost), 2000) == pytest.approx(at_2000_litres)
    curve = loads(curved(cost)).stages[0].vessels[0].curve
    assert curve.formula.at(2000) == pytest.approx(at_2000_litres)


def test_the_optimum_does_not_hang_on_the_unit_of_the_item():
    text = priced(cost="50_000 * (V / 10 m3)^0.6", factor="2 L/kg")
    for unit in ("L", "m3", "USgal"):
        cost = exact(text.replace(" in L", f" in {unit}")).cost
        assert cost == pytest.approx(50_000 * (120 / 10_000) ** 0.6, rel=1e-6)


def test_a_function_in_a_curve():
    curve = loads(curved("1 kEUR * ln(V / 1 L) + max(V, 3 m3) * 2 EUR/hL", "m3"))
    assert curve.stages[0].vessels[0].curve.formula.at(2) == pytest.approx(
        1000 * math.log(2000) + 60
    )


def test_prices_and_running_costs():
    text = priced(
        keys="hourly_cost = 2400 / (1 d)",
        product="price = 1500 EUR/t",
        stage="batch_cost = 0.42 EUR/L * broth * B + 1 kEUR",
        top="let broth = 20 L/kg",
    )
    plant = loads(text)
    assert (plant.hourly_cost, plant.products[0].price, plant.warnings) == (100, 1.5, ())
    assert plant.stages[0].batch_cost[0] == ((1000, 0, 0), (8.4, 1, 0))


@pytest.mark.parametrize("plant", [lambda cost: priced(cost=cost), curved])
@pytest.mark.parametrize(
    ("cost", "slip", "at_2000_litres"),
    [
        ("1/2 MEUR + V", "1/2 MEUR", 502_000),
        ("3 * V / 1.2 kEUR", "3 * V / 1.2 kEUR", 5e6),
        ("(400 + V) / 2 k€ * 3", "(400 + V) / 2 k€", 3.6e6),
    ],
)
def test_a_multiple_of_the_currency_in_a_divisor(plant, cost, slip, at_2000_litres):
    (warning,) = loads(plant(cost)).warnings
    mended = loads(plant(cost.replace(slip, warning.hint.split("`")[1])))
    assert mended.warnings == ()
    item = mended.stages[0].vessels[0]
    price = item.curve.formula.at(2000) if item.curve else sum(c * 2000**a for c, a in item.cost)
    assert price == pytest.approx(at_2000_litres)


@pytest.mark.parametrize("cost", ["6 kEUR / 2 kEUR * V", "6000 * V / (2 kEUR)", "6 * V / 2 EUR"])
def test_money_that_is_meant_to_divide(cost):
    assert loads(priced(cost=cost)).warnings == ()
    assert cost_at(priced(cost=cost), 1) == 3


def test_a_price_list():
    plant = loads(priced(cost="[21, 27.5] kEUR", vessel="size = [400, 630]"))
    assert plant.stages[0].vessels[0].prices == (21_000, 27_500)


def test_a_currency_that_is_spelt_like_a_unit_is_a_label():
    assert cost_at(priced("Ft", cost="V / (1 Ft3)"), 28.316846592) == pytest.approx(1)
    assert "must come out as money" in errors_of(priced("Ft", cost="900 Ft * V"))[0].message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (priced(cost="900 USD * V"), "`USD` is not the plant's currency, EUR"),
        (priced(cost="1.2 mEUR"), "ambiguous"),
        (tiny(cost="900 EUR * V"), "the plant has no currency"),
        (priced(cost="900 * (V / 10 m2)^0.6"), "must come out as money"),
        (priced(product="price = 3 EUR/L"), "must come out as money per kg"),
        (priced(keys="hourly_cost = 3 EUR/kg"), "must come out as money per h"),
        (priced(time="3 EUR"), "cannot be a sum of money"),
        (priced(product="changeover = 3 kEUR"), "cannot be a sum of money"),
        (priced(cost="V^(2 EUR)"), "an exponent must be a plain number"),
        (curved("ln(V) * 3 EUR/L * V"), "this has m3 where no dimension belongs"),
        (curved("(V + 3) / (1 L)"), "this has no dimension where m3 belongs"),
    ],
)
def test_what_is_refused(text, words):
    (error,) = errors_of(text)
    assert words in error.message


@pytest.mark.parametrize(
    ("parts", "old", "new", "figure"),
    [
        ({"product": "price = x"}, "1500 EUR/t", "1600", "1600 per kg"),
        ({"cost": "x * V"}, "1.2 MEUR", "2", "(2 * V^1)"),
        ({"cost": "x * V"}, "4 EUR/m3", "5", "(5 * V^1)"),
        ({"cost": "9 * (V / x)^0.5"}, "1 m3", "4", "(4.5 * V^0.5)"),
        ({"stage": "batch_cost = x * B"}, "400 EUR/t", "500", "(500 * B^1)"),
        ({"vessel": "owned = x"}, "4 m3", "5", "5 L"),
    ],
)
def test_a_setting_that_loses_its_unit(parts, old, new, figure):
    text, unit = priced(top=f"let x = {old}", **parts), old.split()[1]
    (warning,) = loads(text, {"x": new}).warnings
    assert warning.message.endswith(f"is now {figure}")
    assert warning.hint == f'write "x={new} {unit}" to keep that unit'
    assert loads(text, {"x": f"{new} {unit}"}).warnings == ()


def test_the_currency_alone_is_not_lost():
    assert loads(priced(cost="x * V", top="let x = 9 EUR"), {"x": 10}).warnings == ()
