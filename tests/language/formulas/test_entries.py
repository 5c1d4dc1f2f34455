"""`table[PRODUCT]`."""

import pytest

from mbpd_dsl import loads
from mbpd_dsl.language.source import Source
from mbpd_dsl.language.syntax.formatter import format_source
from tests.support.plants import errors_of, tiny
from tests.support.sheets import load_with

TOP = """product "B 2" { demand = 1 }
let yields = { a: 80 %, "B 2": 50 % }
let loss = 1 - yields
law twice(x) = 2 * x
law own(x) = x[a]
choose titre for each product = 1..2
"""


@pytest.mark.parametrize(
    ("factor", "figures"),
    [
        ("1 / yields[a]", (1.25, 1.25)),
        ('yields["b 2"] / yields', (0.625, 1)),
        ("loss / loss[A]", (1, 2.5)),
        ("twice(yields)[a] * yields", (1.28, 0.8)),
        ("(1 / yields)[a]^2 mL/g", (1.5625, 1.5625)),
        ("{ a: 3 }[a]", (3, 3)),
    ],
)
def test_an_entry(factor, figures):
    plant = loads(tiny(factor=factor, top=TOP))
    assert plant.stages[0].vessels[0].factor == pytest.approx(figures)


def test_it_stands_where_one_value_belongs():
    text = tiny(cost="10 * yields[a] * V", vessel="fill = yields[a]", top=TOP)
    vessel = loads(text).stages[0].vessels[0]
    assert (vessel.cost, vessel.fill.greatest) == (((8, 1),), 0.8)
    assert loads(text, {"yields": "90 %"}).stages[0].vessels[0].cost == ((9, 1),)


def test_an_entry_of_a_row(tmp_path):
    plant = load_with(tmp_path, ",a,b\nDemand,3,4\n", demand="@Demand@[b] t")
    assert [product.demand for product in plant.products] == [4000, 4000]


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        ("yields[c]", "there is no product `c`"),
        ("own(yields)", "has no entries"),
        ("titre[a]", "chosen for each product"),
        ('{ a: 3 }["B 2"]', "no entry for B 2"),
    ],
)
def test_what_is_refused(factor, words):
    (error,) = errors_of(tiny(factor=factor, top=TOP))
    assert words in error.message


def test_the_formatter_keeps_it_close():
    assert format_source(Source("", "let x=y [ a ]*[1,2]")) == "let x = y[a] * [1, 2]\n"
