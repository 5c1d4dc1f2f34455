"""How the optimum moves with each figure of the plant."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from mbpd_dsl import load, loads
from mbpd_dsl.analysis.optimum import polish
from mbpd_dsl.common.clock import Clock
from tests.by_hand import CASES
from tests.by_hand.costs import curved
from tests.by_hand.text import WHOLE, plant, stage
from tests.seeded import seeded
from tests.support.plants import PLANTS, exact, tiny

TEXT = """plant p { horizon = 3000 * k_horizon }
product a { demand = 90000 * k_demand; batch = 330 * k_least.. }
product b { demand = 50000; batch = ..420 * k_greatest }
stage s { time = { a: 9, b: 14 * k_fixed } + 0.02 * k_root * B^0.5
  vessel v in L { cost = 900 * k_cost * V^0.6 + 5000 * k_setup
    factor = { a: 3 * k_factor, b: 4 } } }
stage t { out_of_phase = 1..2; time = 1 + { a: 0.05 * k_work, b: 0.02 } * B / R
  vessel v in L { cost = 2000 * V^0.7; factor = 2; size = 800 * k_size.. }
  rate r in m2 { cost = 3000 * R^0.8; size = ..9 * k_rate } }
stage u { time = 0.4 * k_short; vessel v in L { cost = 4000 * V^0.8; factor = 1 } }
tank after t in L { cost = 50 * V^0.5; factor = 2 * k_tank
  max_ratio = 3 * k_ratio; required = yes }
"""
FIGURES = {
    "k_horizon": "horizon",
    "k_demand": "a: demand",
    "k_least": "a: least batch",
    "k_greatest": "b: greatest batch",
    "k_fixed": "s: time of b, 14",
    "k_root": r"s: time of \w, 0.02",
    "k_cost": "s.v: cost 900",
    "k_setup": "s.v: cost 5000",
    "k_factor": "s.v: factor of a",
    "k_work": "t: time of a, 0.05",
    "k_size": "t.v: least size",
    "k_rate": "t.r: greatest size",
    "k_short": "u: time",
    "k_tank": "tank after t: factor",
    "k_ratio": "tank after t: max_ratio",
}
TEXT += "".join(f"let {name} = 1\n" for name in FIGURES)


@pytest.mark.slow
def test_sensitivities_match_finite_differences():
    binding = set()
    for change in (
        {},
        {"k_least": 1.6, "k_size": 2},
        {"k_greatest": 3, "k_rate": 0.3, "k_ratio": 9},
        {"k_least": 0.01},
        {"k_least": 0.01, "k_ratio": 99},
    ):
        result = exact(loads(TEXT, change))
        for name, pattern in FIGURES.items():
            found = [
                s.elasticity
                for s in result.sensitivities
                if re.match(pattern, s.name.replace(f"{change.get(name)}", ""))
            ]
            plants = (
                loads(TEXT, {**change, name: change.get(name, 1) * k}) for k in (0.999, 1.001)
            )
            low, high = (exact(plant, gap=1e-7).cost for plant in plants)
            slope = math.log(high / low) / math.log(1.001 / 0.999)
            assert sum(found) == pytest.approx(slope, abs=1e-3), (change, name)
            binding |= {name} if abs(slope) > 1e-3 else set()
    assert binding == set(FIGURES)


def test_at_a_tie_each_figure_gets_the_slope_for_more_of_it():
    result = exact(tiny(top="stage u { time = 10 }\nstage w { time = 9.9 }"))
    slopes = {s.name: s.elasticity for s in result.sensitivities if s.kind == "time"}
    assert slopes == pytest.approx({"s: time of a, 10": 0.6, "u: time of a, 10": 0.6}, abs=1e-4)


@pytest.mark.parametrize("ratio", [1, 3])
def test_a_binding_ratio(ratio):
    # The second batch is 60 / ratio kg, and its vessel costs 1 for each.
    text = tiny(
        cost="V",
        top=f"""stage u {{ time = 1; vessel v in L {{ cost = V; factor = 1 }} }}
    tank after s in L {{ cost = 0; factor = 1; required = yes; max_ratio = {ratio} }}""",
    )
    (limit,) = (s for s in exact(text).sensitivities if s.kind == "limit")
    assert limit.elasticity == pytest.approx(-(60 / ratio) / (120 + 60 / ratio), abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_horizon_balances_the_demands(seed):
    plant = loads(seeded(seed, 4, 4, uncertain=seed % 2))
    result = exact(plant)
    horizon = next(s.elasticity for s in result.sensitivities if s.kind == "horizon")
    assert sum(s.elasticity for s in result.sensitivities if s.kind == "demand") == pytest.approx(
        -horizon, abs=1e-3
    )
    assert sum(s.elasticity for s in result.sensitivities if s.kind == "cost") == pytest.approx(
        1, abs=1e-3
    )
    longer = polish(replace(plant, horizon=6000.6), result.design, Clock())
    assert math.log(longer.cost / result.cost) / 1e-4 == pytest.approx(horizon, abs=5e-3)
    strengths = [round(abs(s.elasticity), 5) for s in result.sensitivities]
    assert strengths == sorted(strengths, reverse=True)


def slopes(text):
    return {each.name: each.elasticity for each in exact(text).sensitivities}


def test_the_slopes_of_the_running_costs_are_their_shares():
    found = slopes(plant(top="capital_charge = 25 %; hourly_cost = 0.4", keys="batch_cost = 12"))
    assert found == pytest.approx(
        {
            "capital_charge": 1 / 2,
            "s.v: cost 1 * V": 1 / 2,
            "s: batch cost of a, 12": 3 / 8,
            "hourly_cost": 1 / 8,
            "s: time of a, 10": 1 / 8,
            "s.v: factor of a": 1 / 2,
            "a: demand": 1 / 2,
            "horizon": 0,
        },
        abs=1e-3,
    )


def test_the_slope_through_a_curve_is_its_own():
    found = slopes(curved("sqrt(V) + ln(V)"))
    assert found["s.v: cost curve"] == pytest.approx(1)
    assert found["a: demand"] == pytest.approx((5 + 1) / (10 + math.log(100)), rel=1e-3)


def test_the_slopes_in_a_corner():
    found = slopes(CASES["a corner"][0])
    assert found["a: demand"] == pytest.approx(1600 / 1900, rel=1e-3)


def test_a_set_size_grows_along_its_curve():
    found = slopes(CASES["a curve at one size"][0])
    assert found["s.v: fixed size, 300 L"] == pytest.approx(1 / math.log(300), rel=1e-3)


def test_the_slope_of_a_price_list():
    assert slopes(CASES["a tank's list"][0])["tank after s: price list"] == pytest.approx(20 / 145)


@pytest.mark.parametrize(
    ("name", "setting", "value"),
    [("hourly_cost", "hourly_cost", 60), ("resin: demand", "resin.demand", 600_000)],
)
def test_the_slopes_of_the_example_by_solving_again(name, setting, value):
    file = PLANTS / "costed.plant"
    low, high = (exact(load(file, {setting: value * k}), gap=1e-7).cost for k in (0.999, 1.001))
    assert slopes(load(file))[name] == pytest.approx(math.log(high / low) / 0.002, abs=2e-3)


def test_the_slopes_of_a_changeover_and_a_greatest_fill():
    found = slopes(plant(top="changeover = 200", vessel="factor = 1; fill = 80 %"))
    assert found["a: changeover, 200 h"] == pytest.approx(200 / 800, rel=1e-3)
    assert found["horizon"] == pytest.approx(-1000 / 800, rel=1e-3)
    assert found["s.v: greatest fill, 80 %"] == pytest.approx(-1, rel=1e-3)


def test_the_slope_of_a_least_fill():
    found = slopes(CASES["least fill"][0])
    assert found["s.v: least fill, 50 %"] == pytest.approx(200 / 600, rel=1e-3)


def test_few_batches_keep_their_number_and_many_do_not():
    few, many = slopes(plant(top=WHOLE, time="300")), slopes(plant(top=WHOLE, time="1"))
    assert [few["a: demand"], few["horizon"]] == pytest.approx([1, 0], abs=1e-4)
    assert [many["a: demand"], many["horizon"]] == pytest.approx([1, -1], abs=1e-3)


def test_the_price_of_a_requirement():
    # 80 / c + 20 c falls by 11.25 for each unit of c at 1.6.
    (price,) = (s for s in exact(CASES["at most"][0]).sensitivities if s.kind == "require")
    assert price.elasticity == pytest.approx(-11.25 * 1.6 / 82, rel=1e-3)


@pytest.mark.parametrize("vessel", ["cost = V; owned = 300", "cost = V; size = ..300"])
def test_a_requirement_that_cannot_be_raised_has_no_price(cli, vessel):
    Path("p.plant").write_text(plant(stage("t") + "require s.v >= 300", vessel=vessel))
    assert "no slope" in cli("optimize", "--method", "exact", "--full").out
