from dataclasses import replace

import pytest
from pytest import approx

from mbpd_dsl import check_design, loads
from mbpd_dsl.analysis.economics import economics
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.design import Campaign, Design, StageDesign
from tests.seeded import CAMPAIGNS, COSTS, seeded
from tests.support.plants import exact, tiny

TEXT = """plant two { horizon = 200 h; capital_charge = 20 %; hourly_cost = 3 }
product a { demand = 1000 kg; price = 10 }
product b { demand = 450 kg; price = 4; changeover = 4 h }
product idle { demand = 0 kg }
stage react {
  in_phase = 2
  vessel pot in L { cost = [1000, 1500]; size = [50, 100]; factor = 1; batch_cost = 0.1 * V }
  time = { a: 10, b: 8, idle: 1 }
  batch_cost = 20 + { a: 1, b: 2, idle: 5 } * B
}
stage dry {
  skip = b
  rate fan in m2 { cost_curve = 1000 * log10(R); size = 10..1000 }
  time = 2 * B / R
  batch_cost = 0.07 * R
}
tank after react in L { cost = 2 * V; factor = 1 }
"""


def by_hand(**overrides):
    """`a` has 5 batches and then 10, in 50 h; `b` has 4.5, in 36 h and a changeover of 4."""
    stages = {"react": StageDesign(1, 2, {"pot": 100}), "dry": StageDesign(1, 1, {"fan": 100})}
    products = {
        "a": Campaign(50, {"react": 200, "dry": 100}, 10),
        "b": Campaign(40, {"react": 100, "dry": 100}, 5),
        "idle": Campaign(0, {"react": 100, "dry": 100}),
    }
    return loads(TEXT, overrides), Design(4010, 90, stages, {"react": 500}, products)


def sums(costs):
    return costs.investment, costs.capital_cost, costs.running_cost, costs.cost


def test_stages_items_and_tanks_by_hand():
    plant, design = by_hand()
    assert check_design(plant, design) == []
    found = economics(EvaluatedDesign(plant, design))
    react, dry = found.stages.values()
    # The two pots handle 10 loads of 100 kg of a, and 9 of 50 kg of b.
    assert sums(react.items["pot"]) == approx((3000, 600, 19 * 10, 790))
    assert react.own_batch_cost == approx(10 * 120 + 9 * 120)
    assert sums(react) == approx((3000, 600, 2470, 3070))
    assert (sums(dry), dry.items["fan"].running_cost) == (approx((2000, 400, 70, 470)), 0)
    assert sums(found.tanks["react"]) == approx((1000, 200, 0, 200))
    assert (sums(found), found.hourly_cost) == (approx((6000, 1200, 2810, 4010)), 270)
    assert found.whole_running_cost is None


def test_products_bear_the_capital_by_their_hours():
    a, b, idle = economics(EvaluatedDesign(*by_hand())).products.values()
    assert (a.share, b.share) == approx((5 / 9, 4 / 9))
    assert (a.batch_costs, a.hourly_cost) == (approx({"react": 1300, "dry": 70}), 150)
    assert (b.batch_costs, b.hourly_cost) == (approx({"react": 1170}), 120)
    assert (a.cost_per_kg, b.cost_per_kg) == approx((6560 / 3000, 5470 / 1350))
    assert (a.profit, b.profit) == approx((10_000 - 6560 / 3, 1800 - 5470 / 3))
    assert (idle.cost, idle.cost_per_kg, idle.profit) == (0, None, None)


@pytest.mark.parametrize(
    ("prices", "revenue", "profit", "payback", "unpriced"),
    [
        ((10, 4), 11_800, 7790, 6000 / 8990, []),
        ((10, None), 10_000, 5990, 6000 / 7190, ["b"]),
        ((3, 0), 3000, -1010, 6000 / 190, []),
        ((1, 1), 1450, -2560, None, []),
        ((None, None), None, None, None, ["a", "b"]),
    ],
)
def test_profit_and_payback(prices, revenue, profit, payback, unpriced):
    plant, design = by_hand()
    pairs = zip(plant.products, (*prices, None), strict=True)
    found = economics(
        EvaluatedDesign(
            replace(plant, products=tuple(replace(p, price=c) for p, c in pairs)), design
        )
    )
    assert (found.revenue, found.profit, found.payback) == approx((revenue, profit, payback))
    assert found.unpriced == unpriced


def test_a_missed_demand_earns_no_profit():
    found = economics(EvaluatedDesign(*by_hand(horizon=89)))
    assert (found.profit, found.payback, found.products["a"].profit) == (None, None, None)


def test_whole_batches_are_priced_beside_the_fractions():
    found = economics(EvaluatedDesign(*by_hand(batches="whole")))
    # The other half of b's fifth batch: one more load.
    assert (found.running_cost, found.whole_running_cost) == approx((2810, 2810 + 130))


def test_a_plant_with_nothing_to_make_still_adds_up():
    plant = loads(tiny(vessel="size = 10").replace("6000 kg", "0 kg"))
    found = economics(
        EvaluatedDesign(plant, rate(plant, {"s": StageDesign(1, 1, {"v": 10})}, {}).design)
    )
    assert found.products["a"].cost == found.cost == approx(250 * 10**0.6)


@pytest.mark.parametrize("seed", range(12))
def test_the_parts_add_up_to_the_checkers_totals(seed):
    mix = COSTS | CAMPAIGNS if seed % 4 == 0 else COSTS
    plant = loads(seeded(seed, 2, 3, **mix | {"strained": False}), {"horizon": 30_000})
    design = exact(plant, gap=0.9).design
    found = economics(EvaluatedDesign(plant, design))
    stated = {"investment": found.investment, "running_cost": found.running_cost}
    assert check_design(plant, replace(design, cost=found.cost, **stated)) == []
    items = [item for stage in found.stages.values() for item in stage.items.values()]
    own = sum(stage.own_batch_cost for stage in found.stages.values())
    for parts, rest in (
        ([*items, *found.tanks.values()], found.hourly_cost + own),
        ([*found.stages.values(), *found.tanks.values()], found.hourly_cost),
        (found.products.values(), 0),
    ):
        added = map(sum, zip((0, 0, rest, rest), *map(sums, parts), strict=True))
        assert tuple(added) == approx(sums(found), rel=1e-9)
    for j, stage in found.stages.items():
        paid = sum(product.batch_costs.get(j, 0) for product in found.products.values())
        assert paid == approx(stage.running_cost)
    if plant.counted:
        assert found.whole_running_cost >= found.running_cost * (1 - 1e-8)
