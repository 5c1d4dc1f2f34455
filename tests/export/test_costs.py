"""SCIP on the Pyomo export of plants with running costs, price lists and cost curves."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from mbpd_dsl.export import export
from mbpd_dsl.language import load, loads
from mbpd_dsl.model import checker
from tests.export.test_curves import CURVES, price, priced_by
from tests.support.plants import exact, kept
from tests.support.scip import as_design, run_script

COSTS = Path(__file__).parent / "costs.plant"
ONE_STAGE = """plant p {{ horizon = 1000 h; {plant} }}
product a {{ demand = 100_000 kg }}
stage s {{ vessel v in L {{ factor = 1; {vessel} }}; time = 10; {stage} }}"""


def solved(plant):
    """The checked design of the script's own solve."""
    script = run_script(export(plant, "pyomo"))
    script.solve(script.model)
    keys = script.read_design(script.model)
    split = {key: keys[key] for key in ("investment", "running_cost")}
    design = replace(as_design(keys), **split)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "TOLERANCE", 1e-5)
        assert checker.check_design(plant, design) == []
    return design


@pytest.mark.parametrize(
    ("plant", "vessel", "stage", "investment", "running"),
    [
        # The demand needs 1000 L. With a larger vessel the horizon is slack.
        ("", "cost = 2 * V", "", 2000, 0),
        ("", "cost = [50, 90, 70, 80]; size = [500, 1000, 2000, 4000]", "", 70, 0),
        ("", "cost = [90, 50]; size = [2000, 1000]", "", 50, 0),
        ("", "cost = [70]; size = [2000]", "", 70, 0),
        ("", "cost_curve = 10 * ln(V); size = 1500", "", 10 * math.log(1500), 0),
        ("capital_charge = 25 %", "cost = 4 * V", "batch_cost = 250", 20_000, 5000),
        ("hourly_cost = 16", "cost_curve = V - 100; size = 200..9000", "", 3900, 4000),
        ("", "cost = V; batch_cost = 2 * V^-1 * B * 45", "", 3000, 3000),
    ],
)
def test_hand_calculation(plant, vessel, stage, investment, running):
    plant = loads(ONE_STAGE.format(plant=plant, vessel=vessel, stage=stage))
    design = solved(plant)
    assert design.cost == pytest.approx(plant.capital_charge * investment + running, rel=1e-5)
    assert (design.investment, design.running_cost) == pytest.approx((investment, running), 5e-3)


@pytest.mark.parametrize("size", [500, 4000])
@pytest.mark.parametrize("formula", CURVES[7:11])
def test_binaries_give_the_min_and_the_max(formula, size):
    plant = priced_by(formula, demand=100 * size)
    script = run_script(export(plant, "pyomo"))
    script.solve(script.model)
    assert script.model.cost() == pytest.approx(price(plant, size), rel=2e-5)


@pytest.mark.parametrize("number", [None, 1, 2, 3])
def test_the_export_has_the_proven_optimum(number):
    plant = load(COSTS) if number is None else loads(kept(f"exported_costs_{number}"))
    assert solved(plant).cost == pytest.approx(exact(plant).cost, rel=2e-5)


@pytest.mark.parametrize("format", ["pyomo", "gams"])
@pytest.mark.parametrize(
    ("vessel", "is_convex"),
    [
        ("cost = [90, 70]; size = [1000, 2000]", True),
        ("cost_curve = ln(V); size = [1000, 2000]", True),
        ("cost_curve = ln(V); size = 1000..2000", False),
    ],
)
def test_the_header_says_whether_it_is_convex(vessel, is_convex, format):
    plant = loads(ONE_STAGE.format(plant="hourly_cost = 1", vessel=vessel, stage=""))
    header = export(plant, format).partition("Written by")[0]
    assert ("a convex MINLP" in header, "global solver" in header) == (is_convex, not is_convex)
