"""The program says what the equations say, and each pass keeps the optimum."""

import math
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import check_design, loads
from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.export.ranges import cost_ceiling, ranges
from mbpd_dsl.program import eliminate
from mbpd_dsl.program.designs import design_at, point_of
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import broken_rule, greatest, least
from mbpd_dsl.program.rules import formulate, program_of
from tests.seeded import EDGES, seeded
from tests.support.plants import exact, tiny

RATED = """plant p { horizon = 1000 h }
product a { demand = 10000 kg }
stage s { in_phase = 2; time = 4 + 3 * B^0.5 / R + 0.01 * B^2
  vessel v in L { cost = V; factor = 5 }; rate r in m2 { cost = R } }"""


def test_a_time_rule_by_hand():
    program = formulate(loads(RATED))
    (rule,) = (rule for rule in program.rules if rule.family.name == "keeps_pace")
    names = {n: name for name, own in program.unknowns.items() for n in own.entries.values()}
    terms = {
        round(math.exp(term.constant), 9): {names[n]: slope for n, slope in term.slopes.items()}
        for term in rule.terms
    }
    cycle = {"out_of_phase": -1, "pace": -1}
    assert rule.key == Key(product="a", stage="s")
    assert terms == {
        4: {**cycle, "batch": -1},
        3: {**cycle, "batch": -0.5, "in_phase": -0.5, "size": -1},
        0.01: {**cycle, "batch": 1, "in_phase": -2},
    }


def test_the_least_and_the_greatest_batch_that_keep_a_pace():
    # 4 / B + B / 400 <= 0.25 holds from 20 to 80 kg.
    program = formulate(
        loads(RATED.replace("3 * B^0.5 / R + ", "").replace("= R", "= R; size = 1"))
    )
    (rule,) = (rule for rule in program.rules if rule.family.name == "keeps_pace")
    point, (batch,) = list(program.box[0]), program.lines[Key(product="a")]
    point[program.number("pace", product="a")] = math.log(0.25)
    ends = [math.exp(end(rule, (batch,), point, point)) for end in (least, greatest)]
    assert ends == pytest.approx([20, 80], rel=1e-12)
    point[program.number("pace", product="a")] = math.log(0.19)
    assert least(rule, (batch,), point, point) == math.inf


@pytest.mark.parametrize("seed", range(10))
def test_batches_as_plain_variables_give_the_same_optimum(seed, monkeypatch):
    plant = loads(seeded(seed, 3, 4, uncertain=seed % 2))
    cost = exact(plant).cost
    monkeypatch.setattr(eliminate, "_links", lambda *_: None)
    program = program_of(plant)
    assert eliminate.eliminate_batches(program).lines == []
    proof = solve(program, partial(broken_rule, program, tolerance=1e-6), Clock(), 1e-5)
    assert math.exp(proof.points[0][program.objective]) == pytest.approx(cost, rel=2e-5)


def test_a_line_that_breaks_the_precondition_is_not_eliminated():
    plant = loads(tiny(top="stage u { time = 1 }"))
    program = program_of(plant)
    held = fix(program, {program.number("batch", product="a", stage="u"): 100.0})
    assert eliminate.eliminate_batches(program).lines
    assert not eliminate.eliminate_batches(held).lines
    assert cheapest(plant, held, Clock()).designs[0].cost == pytest.approx(250 * 200**0.6)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([{}, EDGES]))
def test_a_design_survives_the_way_there_and_back(seed, family):
    plant = loads(seeded(seed, 3, 3, **family))
    if design := exact(plant).design:
        program = formulate(plant)
        again = design_at(program, point_of(program, design))
        assert check_design(plant, again) == []
        assert (again.structure, again.cost) == (design.structure, pytest.approx(design.cost))


@pytest.mark.parametrize("seed", range(12))
def test_the_derived_ranges_hold_an_optimum(seed):
    plant = loads(seeded(seed, 3, **EDGES) if seed % 2 else seeded(seed, 3, 4))
    program = program_of(plant)
    ends = ranges(program, cost_ceiling(plant, program)[0])
    assert all(0 <= low <= high < 1e299 for low, high in ends)
    boxed = [
        v if v.values else v._replace(low=low, high=high)
        for v, (low, high) in zip(program.variables, ends, strict=True)
    ]
    program = replace(program, variables=tuple(boxed), dropped=())
    proof = solve(program, lambda point: "", Clock(), 1e-5)
    assert math.exp(proof.bound) == pytest.approx(exact(plant).cost or math.inf, rel=3e-5)


def test_a_product_without_demand_is_dropped_and_has_no_batch():
    plant = loads(tiny(top="product b { demand = 0 }"))
    program = program_of(plant)
    assert {rule.key.product for rule in program.rules} == {"a", None}
    assert exact(plant).design.products["b"].batch == {"s": 0}
