import math
import re
from dataclasses import replace

import pytest

from mbpd_dsl import Result, load, loads, optimize
from mbpd_dsl.analysis.optimum import polish
from mbpd_dsl.common.clock import Clock
from tests.seeded import seeded
from tests.support.plants import KOCIS, QUICK, exact, tiny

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
