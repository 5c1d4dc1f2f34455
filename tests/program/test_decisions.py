"""The program of a plant with decisions says what the checker and the evaluator say."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbpd_dsl import check_design, compile, loads
from mbpd_dsl.program.designs import design_at, point_of
from mbpd_dsl.program.points import broken_rule
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.tallies import GateGroup, propagate
from tests.compiler.test_evaluator import population
from tests.seeded import DECISIONS, seeded
from tests.support.plants import tiny

EVERY_KEY = dict.fromkeys(("choices", "options", "owned", "fills"), True)


@settings(max_examples=50)
@given(st.integers(0, 10**6), st.sampled_from([{}, EVERY_KEY]))
def test_each_checked_design_keeps_the_program_at_its_own_cost(seed, switches):
    """A program that is too tight would prove a false optimum."""
    plant = loads(seeded(seed, **DECISIONS | switches))
    evaluator, program = compile(plant), program_of(plant)
    points = population(evaluator, seed, 200)
    for genes in points[evaluator.evaluate(points)[1] == 0][:6]:
        design = evaluator.decode(genes)
        assert check_design(plant, design) == []
        point = point_of(program, design)
        assert broken_rule(program, point, 1e-6) == ""
        assert design_at(program, point).cost == pytest.approx(design.cost, rel=1e-6, abs=1e-9)


def test_a_power_reaches_every_term_of_a_rule_with_more_letters():
    vessel = "size = 10..500; fill = 50..100 %; owned = 100, 150"
    program = program_of(loads(tiny(factor="2 / c", vessel=vessel, top="choose c = 1..2")))
    terms = [t for r in program.rules if r.family.name == "fills_owned" for t in r.terms]
    assert {term.slopes.get(program.number("choice", choice="c")) for term in terms} == {1}


@pytest.mark.parametrize(
    ("group", "before", "after"),
    [
        (GateGroup((0, 1, 2), None, None), "1??", "100"),
        (GateGroup((0, 1, 2), None, None), "0?0", "010"),
        (GateGroup((0, 1, 2), None, None), "000", None),
        (GateGroup((0, 1), 2, None), "??0", "000"),
        (GateGroup((0, 1), 2, None), "1??", "101"),
        (GateGroup((0, 1), 2, None), "0??", "0??"),
        (GateGroup((0, 1, 2), None, 2), "1?1", "101"),
        (GateGroup((0, 1, 2), None, 1), "1?1", None),
    ],
)
def test_gates_that_must_open_or_close(group, before, after):
    low, high = ([float(before[k] in signs) for k in range(3)] for signs in ("1", "1?"))
    assert propagate([group], low, high) == bool(after)
    assert not after or "".join("0?1"[int(a + b)] for a, b in zip(low, high, strict=True)) == after
