"""The checker sees each way to break a rule of the decisions."""

from dataclasses import replace

import pytest

from mbpd_dsl import check_design, loads
from mbpd_dsl.model.design import StageDesign
from tests.by_hand import CASES
from tests.by_hand.text import tanked
from tests.by_hand.unmade import UNMADE
from tests.support.plants import exact


def with_stage(design, **changes):
    return replace(design, stages={**design.stages, "s": replace(design.stages["s"], **changes)})


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        ("a choice from a range", {"choices": {}}, "choices are not the plant's"),
        ("a choice from a range", {"choices": {"c": 5.1}}, "c may not be 5.1"),
        ("a choice from a range", {"choices": {"c": 1.9}}, "s.v is 80"),
        ("a choice from a range", {"choices": {"c": 2.1}}, "a needs"),
        ("a choice from a range", {"choices": {"c": -2}}, "above 0"),
        ("a choice from a range", {"choices": {"c": {"a": 2}}}, "one value"),
        ("a choice from a list", {"choices": {"c": 2}}, "c may not be 2"),
        ("a choice for each", {"choices": {"c": 2}}, "one value for each product"),
        ("at most", {"choices": {"c": 1.6001}}, "require c <= 1.6 (line 7) is broken"),
        ("at least", {"choices": {"c": 3.9999}}, "is broken"),
        ("an equation", {"choices": {"c": 4, "d": 0.9999}}, "is broken"),
        ("a limit for each", {"choices": {"c": {"a": 1, "b": 3.1}}}, "is broken for b"),
        ("a least size", {"sizes": {"v": 149}}, "149 against 150"),
        ("a least count", {"out_of_phase": 1}, "1 against 2"),
        ("the cheaper option", {"option": None}, "needs an option"),
        ("the cheaper option", {"option": "glass"}, "has no option glass"),
        ("the cheaper option", {"option": "steel"}, "costs 200"),
        ("an option's own count", {"option": "steel"}, "in_phase is 2, outside 1..1"),
        ("nothing to buy", {"sizes": {"v": 100.01}}, "costs 100.01, not 0"),
        ("one more unit", {"bought": {"v": 0}}, "1 of s.v must be bought"),
        ("one more unit", {"reused": {"v": (60,)}}, "reused units of s.v"),
        ("an owned size outside the limits", {"sizes": {"v": 119}}, "may not be 119"),
        ("an owned size outside the limits", {"out_of_phase": 2}, "may not be 120"),
        ("an owned unit that no batch can fill", {"cost": 0}, "costs 100"),
        ("an owned tank", {"tanks": {"s": 201}}, "costs 326"),
    ],
)
def test_a_broken_rule(case, changes, words):
    plant = loads(CASES[case][0])
    design = exact(plant).design
    change = replace if changes.keys() & {"choices", "cost", "tanks"} else with_stage
    faults = check_design(plant, change(design, **changes))
    assert any(words in fault for fault in faults), faults


def test_too_many_tanks():
    (fault,) = check_design(loads(tanked(top="max_tanks = 0")), exact(tanked()).design)
    assert "max_tanks is 0" in fault


def test_the_checker_wants_each_stage_that_a_made_product_uses():
    design = exact(UNMADE).design
    made = loads(UNMADE, {"pure.demand": "1 t"})
    assert "chrom is not built, and pure needs it" in check_design(made, design)
    sized = replace(design, stages={**design.stages, "chrom": StageDesign(0, 0, {"col": 50})})
    assert "no size above 0" in check_design(loads(UNMADE), sized)[0]
