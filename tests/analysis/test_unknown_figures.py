"""What could not be worked out about a design, or about a plant with none, is never a figure."""

import math
from pathlib import Path

import pytest

from mbpd_dsl import Result, loads, optimize
from mbpd_dsl.analysis import capacity, infeasible
from mbpd_dsl.analysis.sensitivity import sensitivities
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.proof import Proof
from mbpd_dsl.program.rules import program_of
from tests.by_hand.text import WHOLE, plant, stage
from tests.support.plants import exact

SMALL = "factor = 1; size = ..3000"


@pytest.mark.parametrize("method", ["auto", "exact", "ga"])
@pytest.mark.parametrize(
    "text",
    [
        plant(top="changeover = 40", a="campaigns = 25"),
        plant(top="changeover = 1000 / 3", a="campaigns = 3"),
        plant(top="changeover = 500", more="product b { demand = 5 }"),
        plant(top=f"changeover = 1000; {WHOLE}"),
    ],
    ids=["campaigns", "rounding", "products", "whole"],
)
def test_changeovers_that_take_the_whole_horizon(text, method):
    result = optimize(loads(text), method=method)
    assert (result.status, result.notes) == ("infeasible", ())
    assert (result.infeasibility.demand_share, result.infeasibility.unknown) == (0, ())
    assert "changeover" in result.infeasibility.limits[0].name


def test_the_changeovers_are_given_as_the_cause(cli):
    Path("p.plant").write_text(plant(top="changeover = 1000"))
    assert "take 1,000 h. That leaves no time to make anything" in cli("optimize").out


def test_an_hour_that_is_left_is_used():
    assert exact(plant(top="changeover = 999")).cost == pytest.approx(100_000, rel=1e-4)


def test_a_requirement_that_holds_to_within_rounding_takes_no_share():
    loaded = loads(plant(vessel="factor = 1; size = ..50", more="require s.v >= 50.00000001"))
    assert exact(loaded).infeasibility.demand_share == pytest.approx(0.5)


def test_a_share_that_cannot_be_worked_out_is_unknown(cli, monkeypatch):
    monkeypatch.setattr(capacity, "_give_way", lambda *_: Proof([], -math.inf, False, 0, [], []))
    Path("p.plant").write_text(plant(top=WHOLE, vessel=SMALL, time="300"))
    outcome = cli("optimize", "--method", "exact", "-o", "r.json")
    assert "within its horizon is unknown: it is at least" in outcome.out
    why = Result.from_json(Path("r.json").read_text()).infeasibility
    assert (why.unknown, 0.74 < why.demand_share < 0.91) == (("demand_share",), True)


def test_a_least_horizon_that_is_not_proven_is_unknown(cli, monkeypatch):
    solve = infeasible.solve
    monkeypatch.setattr(infeasible, "solve", lambda *given: solve(*given)._replace(bound=0.1))
    Path("p.plant").write_text(plant(vessel="factor = 1; size = ..50"))
    assert "least horizon is unknown: 2000.002 h would do" in cli("optimize").out
    why = cli("optimize", "--json").json["infeasibility"]
    assert why["unknown"] == ["least_horizon", "demand_share"]


def test_known_figures_add_no_keys():
    assert '"unknown' not in exact(plant(vessel="factor = 1; size = ..50")).to_json()
    assert '"unknown' not in exact(plant()).to_json()


def test_a_demand_that_has_no_room_to_grow_is_not_free(cli):
    """Any more of it takes the next size, at twice the cost."""
    Path("p.plant").write_text(plant(vessel="factor = 1; size = [100, 200]"))
    out = cli("optimize", "--method", "exact", "-o", "r.json").out
    result = Result.from_json(Path("r.json").read_text())
    assert "a: demand" in result.unknown_slopes
    assert "a: demand" not in [each.name for each in result.sensitivities]
    assert "The slope is unknown" in out
    assert cli("report", "r.json", "-o", "r.html").status == 0
    assert "The slope is unknown" in Path("r.html").read_text(encoding="utf-8")


def test_ties_that_there_was_no_time_to_break_have_no_slope():
    loaded = loads(plant(more=stage("t", "10")))
    found = sensitivities(program_of(loaded), exact(loaded).design, Clock(0))
    times = [each.elasticity for each in found if each.kind == "time"]
    assert list(map(math.isnan, times)) == [True, True]
