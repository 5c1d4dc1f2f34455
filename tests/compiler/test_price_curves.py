"""A generated module prices a curve as its formula does, however long that is."""

import pytest

from mbpd_dsl import compile, loads
from tests.support.plants import tiny

CURVES = [
    "max(" + ", ".join(map(str, range(1, 290))) + ", V)",
    "min(9 * V, 2000 + V, 5000) - -3 / (2 * V^-0.5)",
    "sqrt(1 + " * 18 + "V" + ")" * 18,
    "exp(ln(V) / 2) + 10^(log10(V) - 1) + 2^3^(V / 1000)",
]


@pytest.mark.parametrize("curve", CURVES, ids=range(len(CURVES)))
def test_a_curve_has_the_value_of_its_formula(curve):
    plant = loads(tiny(vessel="size = 10..900"), {"s.v.cost_curve": curve})
    price, (item,) = compile(plant).module.s_v_price, plant.stages[0].vessels
    for size in (10.0, 289.5, 900.0):
        assert price(size) == pytest.approx(item.curve.formula.at(size), rel=1e-12)
