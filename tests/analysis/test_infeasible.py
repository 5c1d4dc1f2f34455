"""Why a plant has no design: its least horizon, its conflicts, and the limits to relax."""

import re
from dataclasses import replace

import pytest

from mbpd_dsl import Result, load, loads, optimize
from tests.by_hand import INFEASIBLE
from tests.by_hand.decisions import SMALL_BAG, chosen, either, owning
from tests.by_hand.text import WHOLE, plant, stage
from tests.seeded import seeded
from tests.support.plants import KOCIS, QUICK, exact, tiny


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


@pytest.mark.parametrize("method", ["auto", "ga", "pso", "exact"])
def test_the_least_horizon_by_hand(method):
    # Three units at s2; p1's batch is held to 2500 / 4 by s3, and p2's to 2500 / 6 by s2.
    least = 200_000 * (20 / 3) / 625 + 150_000 * (12 / 3) / (2500 / 6)
    result = optimize(load(KOCIS, {"horizon": 2000}), method=method, settings=QUICK)
    why = result.infeasibility
    assert (result.status, result.design) == ("infeasible", None)
    assert (why.least_horizon, why.demand_share) == pytest.approx((least, 2000 / least), rel=1e-7)
    assert {"s2.out_of_phase: at most 3", "s3.main: greatest size, 2500 L"} <= {
        x.name for x in why.limits
    }
    assert not any(limit.name.startswith("s1") for limit in why.limits)


@pytest.mark.parametrize("seed", [1, 2, 4, 6, 11])
def test_the_least_horizon_is_the_edge(seed):
    plant = loads(seeded(seed, uncertain=seed % 2))
    least = exact(replace(plant, horizon=1.0)).infeasibility.least_horizon
    assert exact(replace(plant, horizon=least * 0.9999)).status == "infeasible"
    assert exact(replace(plant, horizon=least * 1.0001)).design


def test_limits_that_no_horizon_mends():
    why = exact(tiny(product="batch = 100..", vessel="size = ..150")).infeasibility
    assert why.least_horizon is None
    assert "needs 200 L in s.v" in why.conflicts[0]
    assert {(r.name, r.value) for r in why.remedies} == {
        ("a: least batch, 100 kg", 74.99),
        ("s.v: greatest size, 150 L", 200.1),
        ("s.in_phase: at most 1", 2),
    }


LIMITED = """plant p { horizon = 6000 h }
product a { demand = 700 t; batch = ..top }
stage s { out_of_phase = 1..units; time = 10; vessel v in L { cost = V; factor = 1 } }
stage u { time = 1; vessel v in L { cost = V; factor = 2; size = ..room } }
tank after s in L { cost = V; factor = 1; max_ratio = ratio }
let top = 5000; let units = 2; let room = 300; let ratio = 3
"""


def test_any_limit_can_be_relaxed():
    # The pace must be 6000 / 700,000 h/kg, so s needs batches of 583.3 kg; it gets 3 * 300 / 2.
    remedies = {r.name: r.value for r in exact(LIMITED).infeasibility.remedies}
    assert remedies == {
        "s.out_of_phase: at most 2": 3,
        "u.v: greatest size, 300 L": 388.9,
        "u.in_phase: at most 1": 2,
        "tank after s: max_ratio, 3": 3.889,
    }
    for name, value in zip(("units", "room", "ratio"), (3, 388.9, 3.889), strict=True):
        assert exact(loads(LIMITED, {name: value})).status == "optimal"
    why = exact(loads(LIMITED, {"top": 400, "ratio": 9, "units": 1})).infeasibility
    assert {r.name: r.value for r in why.remedies} == {
        "s.out_of_phase: at most 1": 3,
        "a: greatest batch, 400 kg": 1167,
    }


def test_the_remedies_are_shown_and_stored(cli, tmp_path):
    (tmp_path / "p.plant").write_text(LIMITED, encoding="utf-8")
    outcome = cli("optimize", "p.plant", "--method=exact", "-o", "r.json")
    assert re.search(r"greatest size, 300 L +388.9 L", outcome.out)
    stored = Result.from_json((tmp_path / "r.json").read_text(encoding="utf-8"))
    assert stored.infeasibility == exact(LIMITED).infeasibility


def test_a_count_that_only_comes_ever_closer_is_no_remedy():
    # With n units the hours are 2000 / n, and a little more however large the batch.
    text = """plant x { horizon = 1000 h }
product a { demand = 10000 kg }
let n = 1
stage s { time = 2 + B/R; out_of_phase = 1..n
  vessel v in L { cost = 250*V^0.6; factor = 2 }; rate r in m2 { cost = 30*R^0.8; size = ..5 } }"""
    remedies = {r.name: r.value for r in exact(text).infeasibility.remedies}
    assert remedies["s.out_of_phase: at most 1"] == remedies["s.in_phase: at most 1"] == 3
    assert exact(loads(text, {"n": 3})).status == "optimal"
    assert not any("fault" in note for note in exact(loads(text, {"n": 2})).notes)


@pytest.mark.parametrize(("curve", "offered"), [("ln(V)", True), ("V * (170 - V)", False)])
def test_a_remedy_keeps_to_where_the_curve_rises(curve, offered):
    why = exact(plant(vessel=f"cost_curve = {curve}; size = 10..80")).infeasibility
    assert any("greatest size" in remedy.name for remedy in why.remedies) == offered


TWO = "out_of_phase = 1..2"


def test_the_requirement_to_blame_is_named_with_a_value_that_would_do():
    why = exact(plant("require s.v <= 900\nrequire s.v <= 80")).infeasibility
    assert why.least_horizon == pytest.approx(1250)
    (remedy,) = (each for each in why.remedies if "require" in each.name)
    assert "require s.v <= 80" in remedy.name
    assert remedy.value == pytest.approx(100, rel=2e-3)


def test_requirements_that_contradict_each_other_are_named_alone():
    rules = "require c >= 3\nrequire s.v <= 900\nrequire c <= 2"
    (conflict,) = exact(chosen(more=rules)).infeasibility.conflicts
    assert "c >= 3" in conflict and "c <= 2" in conflict and "900" not in conflict


def test_a_requirement_on_counts_is_named():
    text = plant("require s.in_phase <= 1", vessel="cost = V; size = ..60", keys="in_phase = 1..3")
    assert any("s.in_phase <= 1" in each.name for each in exact(text).infeasibility.remedies)


def test_the_limit_on_tanks_is_named():
    more = stage("t", time="2.5", vessel="cost = V; size = ..30")
    text = plant(more + "tank after s in L { cost = 1; factor = 1 }", "max_tanks = 0")
    remedies = {each.name: each.value for each in exact(text).infeasibility.remedies}
    assert remedies["max_tanks: at most 0"] == 1


def test_the_fastest_option_gives_the_least_horizon():
    why = exact(either(vessel=SMALL_BAG, more="require s.v <= 50")).infeasibility
    assert why.least_horizon == pytest.approx(2000)


@pytest.mark.parametrize(
    ("text", "limit", "value"),
    [
        # Of 30 L each, four units are needed, whether one is owned or not.
        (owning("40", "cost = V; size = ..30", keys=TWO), "s.out_of_phase: at most 2", 4),
        (
            either(vessel="cost = V; size = ..30", keys=TWO, more="require s.v <= 30"),
            "s.out_of_phase: at most 2",
            7,
        ),
    ],
)
def test_enough_units(text, limit, value):
    assert {each.name: each.value for each in exact(text).infeasibility.remedies}[limit] == value


def test_a_limit_that_owned_units_pass_does_not_bind():
    why = exact(owning("45, 45", "cost = V; size = ..10", keys=TWO)).infeasibility
    assert why.least_horizon == pytest.approx(1000 / 0.9)
    assert not any("greatest size" in each.name for each in why.limits)
