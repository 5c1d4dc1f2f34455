"""Given equipment with running costs is rated at the cheapest way to run it."""

import json
from pathlib import Path

import pytest

from mbpd_dsl import loads
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.model.design import StageDesign
from tests.by_hand import CASES
from tests.by_hand.costs import CLEANING
from tests.by_hand.text import body, plant, stage
from tests.support.plants import rated


def test_equipment_is_run_at_its_least_cost_and_rated_at_its_fastest():
    rating = rated(CASES["a batch that is dearer when large"][0], {"s": 1000})
    assert (rating.cost, rating.investment) == pytest.approx((1800, 1000))
    assert rating.design.products["a"].batch["s"] == pytest.approx(400, rel=1e-2)
    assert rating.spare_capacity == pytest.approx(9)


def test_a_stage_with_time_to_spare_still_runs_full_batches():
    more = stage("t", "1", keys=CLEANING) + "tank after s in L { cost = 0; factor = 1 }"
    stages = {j: StageDesign(1, 1, {"v": v}) for j, v in (("s", 100), ("t", 500))}
    rating = rate(loads(plant(more=more)), stages, {"s": 900})
    assert rating.design.running_cost == pytest.approx(160_000 / 500, rel=1e-5)


@pytest.mark.parametrize("batches", ["continuous", "whole"])
@pytest.mark.parametrize("size", [0.7, 3, 9.390507875472458, 40])
def test_a_batch_that_only_its_cost_limits_is_rated_at_its_cheapest(size, batches):
    """No batch reaches the fastest pace. One of 400 kg costs least: 400 + 400."""
    text = f"""plant p {{ horizon = 9000 h; batches = {batches} }}
    product a {{ demand = 10000 kg }}
    stage s {{ rate r in m2 {{ cost = R }}; time = 2 + 0.1 * B / R; {CLEANING} + 1e-4 * B^2 }}"""
    rating = rate(loads(text), {"s": StageDesign(1, 1, {"r": size})}, {})
    assert (rating.problems, rating.cost) == ((), pytest.approx(size + 800, rel=2e-5))


@pytest.mark.parametrize("absent", ["", "; owned = 10"])
def test_the_cheapest_run_is_found_beside_an_absent_item(cli, absent):
    more = stage("t") + f"tank after s in L {{ cost = V; factor = 1{absent} }}"
    Path("p.plant").write_text(plant(more, keys="batch_cost = 0.001 * B^2"))
    Path("d.json").write_text(json.dumps({"stages": {j: {"sizes": {"v": 300}} for j in "st"}}))
    rating = cli("evaluate", "d.json", "--json").json
    assert (rating["cost"], rating["warnings"]) == (pytest.approx(600 + 1000, rel=1e-5), [])


def test_the_cheapest_run_is_proven_beside_an_owned_item_of_another_option(rate_files):
    """The item that is not built has size 0, which lies beyond the range of the LP's columns."""
    bag = body(time="20 + B / R", keys="rate r in m2 { cost = R; owned = 3, 20 }")
    steel = body(keys="batch_cost = 0.01 * B^2")
    text = plant(first=f"stage s {{ option steel {{ {steel} }}\noption bag {{ {bag} }} }}")
    rating = rate_files(text, {"option": "steel", "sizes": {"v": 200}}).json
    assert (rating["cost"], rating["warnings"]) == (pytest.approx(10_200, rel=1e-4), [])
