"""A cost curve in each export has the value of its formula, and its text stays text."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from mbpd_dsl.export import export
from mbpd_dsl.export.log_curves import floor_of
from mbpd_dsl.language import loads
from mbpd_dsl.program.curves import Graph
from tests.support.scip import run_script

SIZES = np.geomspace(200.001, 5999.999, 23).tolist()
CURVES = [
    "10^(1.54 + 1.28 * log10(V) - 0.103 * log10(V)^2)",
    "exp(5 + 0.9 * ln(V / 1000) - 0.02 * ln(V / 1000)^3)",
    "40 * V^0.6 - 500 - (300 - V / 100)",
    "9000 / (1 + 500 / V) / (2 * V^-0.1)",
    "(-V - 5) * (-2 - 1 / sqrt(V))",
    "V^(0.5 + V / 1e5) + 1.001^V + 0^V",
    "700 + 30 * (V - 200)^0.7 + 1e-7 * (V - 3000)^3 + 3000",
    "5000 + 100 * sqrt(max(V, 1003) - 1003)",
    "5000 + 9 * max(0, V - 1000)^0.8 + 0 * V",
    "max(900, min(V, 50 * sqrt(V), 3000)) + min(V, 50 * sqrt(V), 3000)",
    "9000 - max(6000 - 2 * V, 3000 - V / 2)",
    "5000",
]


def priced_by(formula, demand=300_000):
    """Its one vessel must hold `demand / 100` L."""
    return loads(
        f"plant p {{ horizon = 1000 h }}\nproduct a {{ demand = {demand} kg }}\nstage s {{\n"
        f"vessel v in L {{ cost_curve = {formula}; size = 200..6000; factor = 1 }}\ntime = 10 }}"
    )


@pytest.fixture(scope="module", params=CURVES)
def plant(request):
    return priced_by(request.param)


def price(plant, size):
    return plant.stages[0].vessels[0].curve.formula.at(size)


def test_pyomo_has_the_formula(plant):
    curve = run_script(export(plant, "pyomo")).curve_s_v
    for size in SIZES:
        assert math.exp(curve(math.log(size))) == pytest.approx(price(plant, size))


def test_gams_has_the_formula(plant):
    """Its equations are read as Python, with each `min` and `max` at the one value they allow."""
    text = export(plant, "gams").replace("log_size('s','v')", "x")
    rules = dict(re.findall(r"^(curve_1\w*)\.\.\n(.*?);", text, re.M | re.S))
    assert not re.search(r"[-+*/]\s+[-+]|^\*", "\n".join(rules.values()), re.M)

    def sides(name):
        left, sense, right = re.split("=([lge])=", " ".join(rules[name].split()))
        return left, 1 if sense == "g" else -1, right

    for size in SIZES:
        names = vars(math) | {"x": math.log(size), "power": pow}
        for name, kind in re.findall(r'^Variable (curve_\w+) "the (\w+)', text, re.M):
            bounds = [key for key in rules if key.startswith(f"{name}_bound")]
            parts = [eval(sides(key)[2], names) for key in bounds]
            names[name] = value = {"min": min, "max": max}[kind](parts)
            low, high = map(float, re.findall(rf"^{name}\.(?:lo|up) = (.*);", text, re.M))
            assert low <= value <= high
            names |= {f"{name}_is{n + 1}": n == parts.index(value) for n in range(len(parts))}
            for key in bounds + [key.replace("bound", "reach") for key in bounds]:
                _, sense, right = sides(key)
                assert sense * (value - eval(right, names)) >= 0
        assert math.exp(eval(sides("curve_1")[2], names)) == pytest.approx(price(plant, size))


def test_a_correlation_in_logarithms_is_a_polynomial():
    curve = priced_by(CURVES[0]).stages[0].vessels[0].curve
    formula = floor_of(Graph(0, curve, 200, 6000)).formula
    assert all(p.operation != "exp" for p in formula.walk())
    assert not any(p.parts[0].parts for p in formula.walk() if p.operation == "ln")


@pytest.mark.parametrize("format", ["pyomo", "gams"])
def test_the_written_formula_stays_a_comment(format):
    def code(*written):
        (stage,), (vessel,) = plant.stages, plant.stages[0].vessels
        vessel = replace(vessel, curve=replace(vessel.curve, written=written))
        text = export(replace(plant, stages=(replace(stage, vessels=(vessel,)),)), format)
        assert "%system" not in text
        return [line for line in text.splitlines() if not re.match(r"\*| *#", line)]

    plant = priced_by(CURVES[0])
    assert f"cost_curve = {CURVES[0]}" in export(plant, format)
    hostile = ['"""\nraise SystemExit', "\r$call x\u2028abort 1;", "x " * 200]
    assert code(*hostile, *["%system.date%"] * (format == "gams")) == code("V")


@pytest.mark.parametrize("size", [500, 4000])
@pytest.mark.parametrize("formula", CURVES[7:11])
def test_binaries_give_the_min_and_the_max(formula, size):
    plant = priced_by(formula, demand=100 * size)
    script = run_script(export(plant, "pyomo"))
    script.solve(script.model)
    assert script.model.cost() == pytest.approx(price(plant, size), rel=2e-5)
