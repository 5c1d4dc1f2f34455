"""Sensitivities, ratings and remedies for plants with running costs, lists and curves."""

import math

import pytest

from mbpd_dsl import load, loads
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.design import StageDesign
from tests.by_hand import CASES
from tests.by_hand.costs import CLEANING, SIZES, curved
from tests.by_hand.text import plant, stage
from tests.seeded import COSTS, seeded
from tests.support.plants import PLANTS, exact


def slopes(text):
    return {each.name: each.elasticity for each in exact(text).sensitivities}


def rated(text, **sizes):
    return rate(loads(text), {j: StageDesign(1, 1, {"v": v}) for j, v in sizes.items()}, {})


def test_the_slopes_of_the_new_figures_are_their_shares():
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


def test_equipment_is_run_at_its_least_cost_and_rated_at_its_fastest():
    rating = rated(CASES["a batch that is dearer when large"][0], s=1000)
    assert (rating.cost, rating.investment) == pytest.approx((1800, 1000))
    assert rating.design.products["a"].batch["s"] == pytest.approx(400, rel=1e-2)
    assert rating.spare_capacity == pytest.approx(9)


def test_a_stage_with_time_to_spare_still_runs_full_batches():
    more = stage("t", "1", keys=CLEANING) + "tank after s in L { cost = 0; factor = 1 }"
    stages = {j: StageDesign(1, 1, {"v": v}) for j, v in (("s", 100), ("t", 500))}
    rating = rate(loads(plant(more=more)), stages, {"s": 900})
    assert rating.design.running_cost == pytest.approx(160_000 / 500, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_rates_at_its_own_cost(seed):
    loaded = loads(seeded(seed, 2, 3, **COSTS | {"running": True}))
    if design := exact(loaded).design:
        rating = rate(loaded, design.stages, design.tanks)
        assert (rating.problems, rating.warnings) == ((), ())
        assert rating.cost == pytest.approx(design.cost, rel=3e-5)


def test_a_size_with_no_price_is_named():
    rating = rated(plant(vessel=f"cost = [5, 7, 9]; {SIZES}"), s=120)
    assert (rating.cost, rating.problems) == (pytest.approx(7), ("s.v may not be 120 L",))
    assert "no price at 120 L, and is priced as one of 150 L" in rating.warnings[0]


@pytest.mark.parametrize(("curve", "offered"), [("ln(V)", True), ("V * (170 - V)", False)])
def test_a_remedy_keeps_to_where_the_curve_rises(curve, offered):
    why = exact(plant(vessel=f"cost_curve = {curve}; size = 10..80")).infeasibility
    assert any("greatest size" in remedy.name for remedy in why.remedies) == offered


@pytest.mark.parametrize("size", [100, 200, 300, 500])
def test_equipment_where_a_curve_turns_sheer_has_the_price_of_just_that_size(size):
    """The logarithm of a size gives it back a last digit too large, or too small."""
    text = plant(vessel=f"cost_curve = 50 + max(V - {size}, 0)^0.1; size = 100..4000")
    rating = rated(text, s=size)
    assert (rating.problems, rating.cost) == ((), pytest.approx(50, rel=1e-12))


@pytest.mark.parametrize("batches", ["continuous", "whole"])
@pytest.mark.parametrize("size", [0.7, 3, 9.390507875472458, 40])
def test_a_batch_that_only_its_cost_limits_is_rated_at_its_cheapest(size, batches):
    """No batch reaches the fastest pace. One of 400 kg costs least: 400 + 400."""
    text = f"""plant p {{ horizon = 9000 h; batches = {batches} }}
    product a {{ demand = 10000 kg }}
    stage s {{ rate r in m2 {{ cost = R }}; time = 2 + 0.1 * B / R; {CLEANING} + 1e-4 * B^2 }}"""
    rating = rate(loads(text), {"s": StageDesign(1, 1, {"r": size})}, {})
    assert (rating.problems, rating.cost) == ((), pytest.approx(size + 800, rel=2e-5))
