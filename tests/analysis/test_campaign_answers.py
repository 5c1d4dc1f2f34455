"""Sensitivities, ratings and the causes of infeasibility, where hours are not in proportion."""

import re

import pytest

from mbpd_dsl import loads
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.cli import main
from mbpd_dsl.model.design import StageDesign
from tests.by_hand import CASES, INFEASIBLE
from tests.by_hand.campaigns import STIRRED
from tests.by_hand.text import WHOLE, plant, stage
from tests.seeded import CAMPAIGNS, seeded
from tests.support.plants import exact, kept


def slopes(text):
    return {each.name: each.elasticity for each in exact(loads(text)).sensitivities}


def rated(text, **sizes):
    return rate(loads(text), {j: StageDesign(1, 1, {"v": v}) for j, v in sizes.items()}, {})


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


def test_spare_capacity_beside_a_changeover():
    rating = rated(plant(top="changeover = 200"), s=250)
    assert (rating.hours_needed, rating.spare_capacity) == pytest.approx((600, 1))


@pytest.mark.parametrize(
    ("size", "batches", "spare"), [(4000, 3, 0.2), (5000, 2, 0.5), (3000, 4, -0.1)]
)
def test_spare_capacity_in_whole_batches(size, batches, spare):
    """Three batches fit in the horizon."""
    rating = rated(plant(top=WHOLE, time="300"), s=size)
    campaign = rating.design.products["a"]
    assert (campaign.batches, rating.feasible) == (batches, spare > 0)
    assert (campaign.hours, campaign.batch["s"]) == pytest.approx((300 * batches, 10000 / batches))
    assert rating.spare_capacity == pytest.approx(spare)


def test_the_rating_splits_a_campaign_where_that_is_quicker():
    """n batches take (n + 1) (1 + 100 / n) hours, which is least at 10."""
    time = "1 + 0.01 * B"
    rating = rated(plant(top=WHOLE, time=time, more=stage("t", time)), s=1e4, t=1e4)
    assert rating.design.products["a"].batches == 10
    assert rating.hours_needed == pytest.approx(121)


def test_equipment_that_no_batch_can_stir():
    rating = rated(plant(vessel=STIRRED, more=stage("t", "1")), s=1000, t=400)
    assert rating.problems == (
        "no batch of a can pass: one that reaches the least fill of s.v is too large for t.v",
    )


@pytest.mark.parametrize("case", [2, 3, 5, 6, *(f"rated_campaigns_{n}" for n in range(1, 5))])
def test_an_optimum_is_rated_feasible(case):
    loaded = loads(kept(case) if isinstance(case, str) else seeded(case, **CAMPAIGNS))
    design = exact(loaded).design
    rating = rate(loaded, design.stages, design.tanks)
    assert rating.problems == ()
    assert rating.spare_capacity > -1e-9


def test_a_sweep_solves_for_spare_capacity(tmp_path, capsys):
    (file := tmp_path / "p.plant").write_text(plant(top="changeover = 200"))
    options = ["--vary", "horizon=600..1000", "--steps", "2", "--method", "exact"]
    assert main(["sweep", str(file), *options]) == 0
    # What is made in 400 h can be made twice in 800.
    assert re.search(r"\b600\W+100(\.0+)? ?%", capsys.readouterr().out)


def why(text):
    return exact(loads(text)).infeasibility


def test_the_share_of_the_demand_beside_a_changeover():
    found = why(plant(top="changeover = 600", vessel="factor = 1; size = ..100"))
    assert (found.least_horizon, found.demand_share) == pytest.approx((1600, 0.4))


def test_the_share_of_the_demand_in_whole_batches():
    found = why(plant(top=WHOLE, vessel="factor = 1; size = ..3000", time="300"))
    assert (found.least_horizon, found.demand_share) == pytest.approx((1200, 0.9))


def test_a_size_is_named_though_the_whole_batches_do_not_fill_it():
    """Three batches fit in the horizon, and four of 2500 kg leave the vessel a sixth empty."""
    found = why(plant(top=WHOLE, vessel="factor = 1; size = ..3000", time="300"))
    remedies = {each.name: each.value for each in found.remedies}
    assert remedies["s.v: greatest size, 3000 L"] == 3334


def test_changeovers_that_take_just_the_horizon_leave_no_share():
    assert why(plant(top="changeover = 1000", vessel="factor = 1; size = ..100")).demand_share == 0


def test_changeovers_are_named():
    found = why(
        plant(top="changeover = 300", a="campaigns = 4", vessel="factor = 1; size = ..1000")
    )
    assert (found.least_horizon, found.demand_share) == pytest.approx((1300, 0))
    (remedy,) = found.remedies
    assert (remedy.name, remedy.value) == ("a: changeover, 300 h", pytest.approx(225, abs=0.11))


def test_the_terminal_gives_the_hours_of_the_changeovers(cli, tmp_path):
    (tmp_path / "p.plant").write_text(plant(top="changeover = 300", a="campaigns = 4"))
    outcome = cli("optimize", "--method", "exact")
    assert outcome.status == 3
    assert "The changeovers alone take 1,200 h." in outcome.out


def test_a_conflict_of_fills_names_its_products_and_vessels():
    found = why(INFEASIBLE["no vessels serve both products"])
    assert found.conflicts[0].startswith("no size of s.v and t.v serves both a and b")
    # The factors differ by 3, and the fills allow (80 / 50)^2.
    remedies = {each.name: each.value for each in found.remedies}
    assert remedies["s.v: least fill, 50 %"] == pytest.approx(80 * 1.6 / 3, abs=0.01)
    assert remedies["t.v: greatest fill, 80 %"] == pytest.approx(50 * 3 / 1.6, abs=0.011)


def test_no_remedy_fills_a_vessel_past_its_brim():
    found = why(plant(vessel="factor = 1; fill = 80 %; size = ..90"))
    assert "s.v: greatest fill, 80 %" in {each.name for each in found.limits}
    assert [each.name for each in found.remedies if "s.v" in each.name] == [
        "s.v: greatest size, 90 L"
    ]
