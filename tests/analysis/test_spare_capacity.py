"""Spare capacity is the true figure, or is said to be unknown."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from mbpd_dsl import evaluate, loads, sweep
from mbpd_dsl.analysis import capacity, optimum
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.cli import main
from mbpd_dsl.exact import proof
from mbpd_dsl.reports.sweep.sweep_tables import sweep_table
from tests.by_hand.decisions import chosen, owning
from tests.by_hand.text import WHOLE, plant, stage
from tests.seeded import MIXES, seeded
from tests.support.plants import exact, rated

PAIR = "cost = V; fill = 25..85 %; owned = 630, 400"


@pytest.mark.parametrize(("batches", "most"), [("continuous", 200 * 340), ("whole", 199 * 340)])
def test_an_idle_product_that_must_fill_the_owned_units(batches, most):
    """The least batch of b fills just one of them. Batches of 340 kg leave every 5 h."""
    top = f"batches = {batches}"
    text = plant("product b { demand = 0 }", top, vessel=PAIR, keys="out_of_phase = 2")
    rating = rated(text, {"s": 400})
    assert (rating.cost, rating.spare_capacity) == pytest.approx((0, most / 10_000 - 1), rel=1e-5)


@pytest.mark.parametrize(("batches", "most"), [("continuous", 50_000), ("whole", 49_000)])
def test_the_cheapest_way_to_run_is_not_what_is_scaled(batches, most):
    """Small batches are cheaper at t. Those at s must be larger than the pace asks, to reach the
    least fill of the owned unit. At its fastest, t takes 500 kg every 10 h."""
    more = stage("t", keys="batch_cost = 0.001 * B^2")
    more += "tank after s in L { cost = 1; factor = 0.1; max_ratio = 10; required = yes }"
    vessel = "cost = V; fill = 25..100 %; owned = 1000"
    text = plant(more, f"batches = {batches}", time="1", vessel=vessel)
    rating = rated(text, {"s": 500, "t": 500}, tanks={"s": 500})
    assert rating.design.stages["s"].bought == {"v": 0}
    assert rating.spare_capacity == pytest.approx(most / 10_000 - 1, rel=1e-5)


def test_an_open_choice_is_made_anew_for_the_larger_demand():
    """One batch of 100 c kg takes 300 + 100 c^2 h. Today's needs c = 0.6; the most is made in two
    batches of 500 h, which beat one of 1000 h and three of 333 h."""
    time = "300 + 100 * c^2"
    text = plant("choose c = 0.5..5", "batches = whole", "demand = 60", factor="1 / c", time=time)
    assert rated(text, {"s": 100}).spare_capacity == pytest.approx(200 * 2**0.5 / 60 - 1, rel=1e-5)


def test_a_choice_that_sets_a_price_keeps_its_value():
    text = plant("choose c = 1..4", factor="1 / c", vessel="cost = V * c")
    rating = rated(text, {"s": 50})
    assert (rating.cost, rating.spare_capacity) == pytest.approx((100, 0), rel=1e-4, abs=1e-4)


def test_a_sweep_buys_nothing_more_for_its_spare_capacity():
    text = owning("150", vessel="cost = V; fill = 50..100 %")
    found = sweep(loads(text), {"horizon": [800, 2000]}, method="exact", jobs=1)
    for row, point in zip(sweep_table(found).rows, found.points, strict=True):
        assert row[1] == pytest.approx(point.result.design.stages["s"].sizes["v"] / 100 - 1)


def with_demand(loaded, scale):
    """The investment outweighs any running cost, so that nothing is bought to run cheaper."""
    own = (
        replace(p, demand=p.demand * scale, demand_sd=p.demand_sd * scale) for p in loaded.products
    )
    return replace(loaded, capital_charge=1e5, products=tuple(own))


@pytest.mark.parametrize("longer", [1, 1.7])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mix", ["campaigns", "decisions"])
@pytest.mark.slow
def test_the_checker_passes_that_demand_and_no_more(mix, seed, longer):
    loaded = loads(seeded(seed, 2, 2, **MIXES[mix]))
    if (design := exact(loaded).design) is None:
        return
    loaded = replace(loaded, horizon=longer * loaded.horizon)
    rating = rate(loaded, design.stages, design.tanks)
    for step in (0.999, 1.001):
        scaled = with_demand(loaded, step * (1 + rating.spare_capacity))
        found = rate(scaled, design.stages, design.tanks)
        serves = found.feasible and found.investment <= rating.investment * (1 + 1e-6)
        assert serves == (step < 1)


def test_a_count_of_batches_that_fits_only_to_within_rounding_is_taken():
    text = plant(top="batches = whole", a="demand = 300", time="300")
    rating = rated(text, {"s": 100 * (1 - 5e-10)})
    assert (rating.problems, rating.warnings, rating.hours_needed) == ((), (), pytest.approx(900))


@pytest.fixture
def no_answer(monkeypatch):
    """The solver ends without a point or a bound, as it may when its time runs out."""

    def give_way(program, moves, starts, clock):
        return proof.Proof([], -math.inf, False, 0, [], [])

    monkeypatch.setattr(capacity, "_give_way", give_way)


def test_what_cannot_be_worked_out_is_unknown(cli, no_answer):
    Path("p.plant").write_text(plant(top="batches = whole"))
    Path("d.json").write_text(json.dumps({"stages": {"s": {"sizes": {"v": 200.01}}}}))
    outcome = cli("evaluate", "d.json", "-o", "r.json")
    assert "spare capacity is unknown: it can make at least 199.9% of each demand." in outcome.out
    assert "not proven that these batches need the fewest hours" in outcome.err
    saved = json.loads(Path("r.json").read_text())
    assert saved["spare_capacity"] is None
    assert saved["spare_capacity_range"] == [pytest.approx(1, rel=1e-3), None]
    assert cli("evaluate", "p.plant", "r.json").status == 0
    assert "unknown capacity" in repr(rated(plant(top="batches = whole"), {"s": 200}))


def test_a_known_figure_has_no_range():
    assert "spare_capacity_range" not in rated(plant(), {"s": 200}).to_json()


def test_a_sweep_says_what_is_unknown(no_answer):
    loaded = loads(plant(top="batches = whole"))
    found = sweep(loaded, {"horizon": [500, 800]}, method="exact", jobs=1)
    assert [row[1] for row in sweep_table(found).rows] == ["unknown"] * 2


@pytest.mark.parametrize(
    ("keys", "units", "more", "fault"),
    [
        ("; size = 150..300", {}, {}, "s.v may not be 100 L"),
        ("; size = [90, 110]", {}, {}, "s.v may not be 100 L"),
        ("", {"out_of_phase": 2}, {}, "s.out_of_phase is 2"),
        ("", {}, {"choices": {"d": 9}}, "d may not be 9"),
    ],
)
def test_no_way_to_run_is_sought_for_what_breaks_a_limit(monkeypatch, keys, units, more, fault):
    monkeypatch.delattr(optimum, "cheapest")
    text = chosen(more="choose d = 1..2\nrequire c <= 2 * d").replace("cost = V", f"cost = V{keys}")
    rating = evaluate(loads(text), {"stages": {"s": {"sizes": {"v": 100}, **units}}, **more})
    assert (rating.problems[0].startswith(fault), rating.warnings) == (True, ())


def test_spare_capacity_beside_a_changeover():
    rating = rated(plant(top="changeover = 200"), {"s": 250})
    assert (rating.hours_needed, rating.spare_capacity) == pytest.approx((600, 1))


@pytest.mark.parametrize(
    ("size", "batches", "spare"), [(4000, 3, 0.2), (5000, 2, 0.5), (3000, 4, -0.1)]
)
def test_spare_capacity_in_whole_batches(size, batches, spare):
    """Three batches fit in the horizon."""
    rating = rated(plant(top=WHOLE, time="300"), {"s": size})
    campaign = rating.design.products["a"]
    assert (campaign.batches, rating.feasible) == (batches, spare > 0)
    assert (campaign.hours, campaign.batch["s"]) == pytest.approx((300 * batches, 10000 / batches))
    assert rating.spare_capacity == pytest.approx(spare)


def test_a_sweep_solves_for_spare_capacity(tmp_path, capsys):
    (file := tmp_path / "p.plant").write_text(plant(top="changeover = 200"))
    options = ["--vary", "horizon=600..1000", "--steps", "2", "--method", "exact"]
    assert main(["sweep", str(file), *options]) == 0
    # What is made in 400 h can be made twice in 800.
    assert re.search(r"\b600\W+100(\.0+)? ?%", capsys.readouterr().out)


def test_spare_capacity_is_that_of_the_equipment_which_is_paid_for(rate_files):
    text = plant("choose c = 1..4", factor="1 / c", vessel="cost = c^2 * V")
    rating = rate_files(text, {"sizes": {"v": 150}}).json
    figures = rating["cost"], rating["spare_capacity"], rating["hours_used"]
    assert figures == pytest.approx((150, 0.5, 1000 / 1.5), rel=1e-5)
