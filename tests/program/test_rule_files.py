"""A rule file is enough for the proof, the sensitivities and both exports."""

import math
import re

import pytest

from mbpd_dsl import loads, optimize
from mbpd_dsl.analysis import optimum
from mbpd_dsl.analysis.capacity import demand_scale
from mbpd_dsl.analysis.rating import rate
from mbpd_dsl.analysis.sensitivity import sensitivities
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.export import export
from mbpd_dsl.program import rules
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.designs import design_at
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import own_check
from mbpd_dsl.reports.design.design_tables import DesignTables
from tests.support.scip import solve_export

PLANT = """plant p { horizon = 1000 h }
product a { demand = 10000 kg }
product b { demand = 0; batch = 1.. }
stage s { time = 10; vessel v in L { cost = 100 * V; factor = 2 } }
stage u { time = 1; vessel v in L { cost = V; factor = 1; size = 400.. } }
tank after s in L { cost = 7; factor = 1 }"""


def maintenance(plant, m):
    hours = m.parameter(
        "maintenance[i]: hours lost in a campaign",
        {Key(product="a"): 200},
        lambda key: Figure("time", key.product, "maintenance"),
    )
    m.add("hours", "maintenance", hours)


def least_fill(plant, m):
    least = m.parameter(
        "least_batch_share[ijk]: kg for each unit of size",
        {Key(product="a", stage="u", item="v"): 0.5},
    )
    m.require("stirs[ijk]: A vessel is not too empty.", least * m.size <= m.batch / m.in_phase)


def batch_cost(plant, m):
    price = m.parameter(
        "batch_bill[ij]: cost of a batch, times the demand", {Key(product="a", stage="s"): 8e6}
    )
    m.add("running", "bills", price * m.in_phase / m.batch)


def floor_space(plant, m):
    area = m.parameter(
        "area[jk]: m2 for each unit of size",
        {Key(stage="s", item="v"): 1, Key(stage="u", item="v"): 2},
    )
    limit = Figure("limit", "", "the floor", 900, "m2")
    floor = m.parameter("floor: m2 in the building", {Key(): 900}, lambda _: limit)
    m.require("fits_building: The plant fits.", area * m.out_of_phase * m.size <= floor)


# With no new rule the batch is 100 kg, and the cost 100 * 200 + 400.
CASES = {
    maintenance: 100 * 2 * 125 + 400,
    least_fill: 100 * 2 * 100 + 400 + 7,  # a tank lets u take 200 kg
    batch_cost: 100 * 2 * 200 + 400 + 8e6 / 200,
    floor_space: None,  # 200 + 2 * 400 is too much
}


@pytest.fixture
def add_rule(monkeypatch):
    """The checker has not learnt the rule, so the program stands in for it."""
    monkeypatch.setattr(optimum, "checker_of", lambda _, p: own_check(p))
    own = rules.RULES
    return lambda add: monkeypatch.setattr(rules, "RULES", (add, *own))


@pytest.mark.parametrize("rule", CASES, ids=lambda rule: rule.__name__)
def test_the_proof_and_the_exports(add_rule, rule):
    add_rule(rule)
    plant = loads(PLANT)
    program = rules.program_of(plant)
    proof = solve(program, own_check(program), Clock(), 1e-6)
    assert math.exp(proof.bound) == pytest.approx(CASES[rule] or math.inf, rel=2e-6)
    theirs = solve_export(plant)
    assert theirs.lower_bound == pytest.approx(CASES[rule] or math.inf, rel=1e-5)
    assert re.search(
        r"maintenance\(i\)|stirs\(i,j,k\)|batch_bill|fits_building", export(plant, "gams")
    )


@pytest.mark.parametrize("more", ["", "; max_tanks = 1"])
def test_a_limit_that_leaves_no_design_in_any_horizon_is_named(add_rule, more):
    add_rule(floor_space)
    plant = loads(PLANT.replace("1000 h", f"1000 h{more}").replace("400..", "500.."))
    result = optimize(plant, method="exact")
    assert (result.status, result.notes) == ("infeasible", ())
    assert result.infeasibility.conflicts == (
        "no design within the plant's other limits keeps the floor, 900 m2",
    )
    assert result.infeasibility.remedies[0].value == pytest.approx(200 + 2 * 500, rel=1e-3)


def test_what_to_buy_has_every_part_of_the_investment(add_rule):
    def foundations(plant, m):
        each = m.parameter("foundation[j]: for each unit", {Key(stage="s"): 1700})
        m.add("investment", "foundations", each * m.out_of_phase)

    design = optimize(plant := loads(PLANT), method="exact").design
    add_rule(foundations)
    rows = DesignTables(plant, design).purchases().rows
    assert {row[0]: row[-1] for row in rows} == pytest.approx(
        {"s": 20_000, "u": 400, "foundations": 1700}, rel=1e-5
    )


def test_the_hours_and_the_sensitivities(add_rule):
    add_rule(maintenance)
    program = rules.program_of(loads(PLANT))
    point = solve(program, own_check(program), Clock(), 1e-6).points[0]
    design = design_at(program, point)
    assert design.products["a"].hours == pytest.approx(1000)
    assert demand_scale(program, point) == pytest.approx((1, 1))
    assert rate(loads(PLANT, {"horizon": 1400}), design.stages, {}).spare_capacity == pytest.approx(
        0.5
    )
    slopes = {each.name: each.elasticity for each in sensitivities(program, design, Clock())}
    assert slopes["a: maintenance"] == pytest.approx(25000 / 25400 * 200 / 800, rel=1e-3)
