"""SCIP finds published optima, hand calculations and our own, on the Pyomo export."""

import math
import re
from functools import partial
from pathlib import Path

import pytest

from mbpd_dsl import load, loads
from mbpd_dsl.common.resources import resource
from tests.by_hand import CASES, INFEASIBLE, campaigns, decisions, textbook
from tests.by_hand.unmade import FERMENTER, UNMADE
from tests.seeded import DECISIONS, EDGES, seeded
from tests.support.plants import exact, kept
from tests.support.scip import faults, solve_export, solved_by_script

EVERY_DECISION = ("choices", "requirements", "max_tanks", "options", "owned", "fills")
SEEDED = {f"edges {seed}": partial(seeded, seed, **EDGES) for seed in range(16) if seed % 4}
SEEDED |= {f"plain {seed}": partial(seeded, seed, 2, 3, uncertain=True) for seed in range(0, 16, 4)}
SEEDED |= {
    f"decisions {seed}": partial(seeded, seed, 2, 2, **DECISIONS | dict.fromkeys(EVERY_DECISION, 1))
    for seed in range(4)
}


def assert_optimum(plant, cost):
    result = solve_export(plant)
    assert result.status == "optimal"
    assert [result.cost, result.lower_bound, result.design.cost] == pytest.approx(
        [cost] * 3, rel=1e-5
    )
    assert faults(plant, result.design) == []
    return result.design


@pytest.mark.parametrize("name", ["grossmann_sargent", "kocis_grossmann"])
def test_published_optimum(name):
    path = resource("plants") / f"{name}.plant"
    published = re.search(r"Optimum: ([\d,]+\.\d+)", path.read_text(encoding="utf-8"))[1]
    assert_optimum(load(path), float(published.replace(",", "")))


@pytest.mark.slow
def test_protein():
    design = assert_optimum(load(resource("plants") / "protein.plant"), 820_411.48)
    assert len(design.tanks) == 3
    assert design.stages["fermenter"].sizes["reactor"] == pytest.approx(22.496, rel=1e-3)


@pytest.mark.parametrize(
    "name", [n for n in textbook.CASES | campaigns.CASES if "million" not in n]
)
def test_hand_calculation(name):
    text, cost = CASES[name]
    assert_optimum(loads(text), cost)


@pytest.mark.parametrize("name", decisions.CASES)
def test_the_script_makes_the_decisions_of_a_hand_calculation(name):
    text, cost = CASES[name]
    assert solved_by_script(loads(text)).cost == pytest.approx(cost, rel=2e-5, abs=1e-6)


@pytest.mark.parametrize("name", SEEDED)
@pytest.mark.slow
def test_the_export_has_the_proven_optimum(name):
    plant = loads(SEEDED[name]())
    if (proof := exact(plant)).design:
        assert_optimum(plant, proof.cost)
    else:
        assert solve_export(plant).status == "infeasible"


@pytest.mark.parametrize("name", INFEASIBLE)
def test_infeasible(name):
    result = solve_export(loads(INFEASIBLE[name]))
    assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, math.inf)


def test_time_limit():
    result = solve_export(load(resource("plants") / "protein.plant"), time_limit=0)
    assert result.status == "limit"
    assert result.lower_bound <= 820_411.48


COSTS = Path(__file__).parent / "costs.plant"
ONE_STAGE = """plant p {{ horizon = 1000 h; {plant} }}
product a {{ demand = 100_000 kg }}
stage s {{ vessel v in L {{ factor = 1; {vessel} }}; time = 10; {stage} }}"""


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
def test_the_script_splits_the_cost_of_a_hand_calculation(
    plant, vessel, stage, investment, running
):
    plant = loads(ONE_STAGE.format(plant=plant, vessel=vessel, stage=stage))
    design = solved_by_script(plant)
    assert design.cost == pytest.approx(plant.capital_charge * investment + running, rel=1e-5)
    assert (design.investment, design.running_cost) == pytest.approx((investment, running), 5e-3)


@pytest.mark.parametrize("number", [None, 1, 2, 3])
def test_the_script_has_the_proven_optimum_with_every_kind_of_cost(number):
    plant = load(COSTS) if number is None else loads(kept(f"exported_costs_{number}"))
    assert solved_by_script(plant).cost == pytest.approx(exact(plant).cost, rel=2e-5)


@pytest.mark.parametrize(("demand", "cost"), [("100 t", FERMENTER), ("0", 0)])
def test_what_is_not_built_costs_nothing(demand, cost):
    found = solve_export(loads(UNMADE, {"crude.demand": demand}))
    assert [found.cost, found.design.cost] == pytest.approx([cost, cost], rel=1e-5)
