"""`%` is worth 0.01, and never stands for a figure."""

import re

import pytest

from mbpd_dsl import loads
from mbpd_dsl.model.plant import Limits
from tests.support.plants import errors_of, tiny

LETS = "let yield = 85 %; let loss = 0.1; let base = 300 t; law less(x, y) = x - y"


def demand(value):
    return tiny(top=LETS).replace("6000 kg", value)


def marked(text, error):
    return text.split("\n")[error.line - 1][error.column - 1 : error.end_column - 1]


@pytest.mark.parametrize(
    ("written", "kg"),
    [
        ("8760 * 90 %", 7884),
        ("8760 kg * 90%", 7884),
        ("90 % * 2 t", 1800),
        ("(8760 * 90 %) t", 7_884_000),
        ("base * (1 + 10 %)", 330_000),
        ("base + base * 10 %", 330_000),
        ("base * (1 - loss - 5 %)", 255_000),
        ("base * (110 % + 5 %)", 345_000),
        ("170 / yield", 200),
        ("100 * (1 + 10 %)^2", 121),
        ("1 + 10 %", 1.1),
        ("200 * { a: 40 } %", 80),
        ("16^50 %", 4),
        ("base * 10^-1 %", 300),
        ("200 * 90％", 180),
        ("200 * 90\u00a0%", 180),
        ("200 * 90\u202f% - 1", 179),
    ],
)
def test_a_percentage_scales_a_figure(written, kg):
    plant = loads(demand(written))
    assert (plant.products[0].demand, plant.warnings) == (pytest.approx(kg, rel=1e-14), ())


def test_the_keys_that_take_a_share():
    text = tiny(cost="250 * V^60 % * 130 %", factor="120 %").replace("in L", "in kg")
    plant = loads(text.replace("1000 h", "8760 h * 90 %; service_level = 95 %"))
    vessel = plant.stages[0].vessels[0]
    assert (plant.horizon, plant.service_level) == (7884, 0.95)
    assert (vessel.cost, vessel.factor) == (((325, 0.6),), (1.2,))


@pytest.mark.parametrize(
    ("figure", "change", "kg"),
    [
        ("300 t", "+ 10%", 330_000),
        ("base", "- 2.5 %", 292_500),
        ("6000", "- 10 %", 5400),
        ("6000", "- yield", 900),
    ],
)
def test_a_percentage_is_not_added_to_a_figure(figure, change, kg):
    text = demand(f"{figure} {change}")
    (error,) = errors_of(text)
    (mend,) = re.findall("`(.*?)`", error.hint)
    assert marked(text, error) == change.removeprefix("+ ")
    assert loads(demand(f"{figure} {mend}")).products[0].demand == kg


@pytest.mark.parametrize(
    "text",
    [
        tiny().replace("1000 h", "6000 h - 10 %"),
        tiny(time="8 + 10 %"),
        tiny(time="10 % + 0.5 h"),
        tiny(cost="250 * V^0.6 + 30 %"),
        demand("less(base, 10 %)"),
        demand("base - 150 %"),
        demand("base + 0 %"),
    ],
)
def test_nor_anywhere_else(text):
    (error,) = errors_of(text)
    assert error.message == "a percentage cannot be added to a figure, or taken from it"


@pytest.mark.parametrize(
    ("text", "what"),
    [
        *(
            (demand(share), "the demand of a")
            for share in ("2.5%", "1e-3%", "-10%", "yield", "yield * 50 %", "5 % + 5 %", "0 %")
        ),
        (tiny().replace("1000 h", "90 %"), "the horizon"),
        (tiny(product="demand_sd = 10 %"), "the demand_sd of a"),
        (tiny(product="changeover = 2.5 %"), "the changeover of a"),
        (tiny(product="price = 5 %"), "the price of a"),
        (tiny(product="batch = 30..85 %"), "the batch of a"),
        (tiny(vessel="size = 30 %..600 L"), "the size of s.v"),
        (tiny(vessel="size = [30, 60] %"), "the size of s.v"),
        (tiny(stage="in_phase = 200 %"), "s.in_phase"),
        (tiny(time="2.5 %"), "the time of s"),
        (tiny(time="0.5 + 10 %"), "the time of s"),
        (tiny(factor="{ a: 80 } %"), "the factor of s.v"),
        (tiny(cost="30 %"), "the cost of s.v"),
    ],
)
def test_a_percentage_alone_is_no_figure(text, what):
    (error,) = errors_of(text)
    assert error.message == f"{what} cannot be a percentage alone"
    assert "write the figure" in error.hint


@pytest.mark.parametrize(
    ("size", "litres"),
    [
        ("100..6000 * 90 %", (100, 5400)),
        ("1..6 m3 * 90 %", (1000, 5400)),
        ("2 * 50 %..6 m3", (1000, 6000)),
        ("200 * 50 %..600", (100, 600)),
    ],
)
def test_a_percentage_in_a_product_is_not_the_unit_of_a_range(size, litres):
    assert loads(tiny(vessel=f"size = {size}")).stages[0].vessels[0].size == Limits(*litres)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (tiny().replace("in L", "in %"), "%", "a size cannot be in `%`"),
        (demand("base * yield %"), "%", "a percentage already"),
        (demand("base %"), "%", "has a unit already"),
        (demand("300 t %"), "%", "it follows a plain number"),
        (demand("300 * 90 % t"), "t", "`100 t * 90 %`"),
        (demand("10 % of base"), "of", "write `*` to take that share"),
        (demand("10 % 3"), "3", "`%` is a hundredth"),
        (demand("300 * 9 % price = 2"), "price", "`;` is missing"),
        (tiny(top="% a note"), "%", "a comment starts with `#`"),
        (tiny(time="8 % from the lab"), "from", "a comment starts with `#`"),
    ],
)
def test_a_misplaced_sign(text, place, words):
    (error,) = errors_of(text)
    assert marked(text, error) == place
    assert words in f"{error.message}; {error.hint}"
