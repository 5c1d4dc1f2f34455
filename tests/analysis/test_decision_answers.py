"""Rating, and advice on plants with no design, where there are decisions."""

import json
import re
from pathlib import Path

import pytest

from mbpd_dsl import loads
from mbpd_dsl.analysis.rating import rate
from tests.by_hand import CASES
from tests.by_hand.decisions import SMALL_BAG, chosen, either, owning
from tests.by_hand.text import body, plant, stage
from tests.seeded import DECISIONS, seeded
from tests.support.plants import exact

TWO = "out_of_phase = 1..2"


@pytest.fixture
def evaluate(cli):
    def run(text, units, **more):
        Path("p.plant").write_text(text)
        Path("d.json").write_text(json.dumps({"stages": {"s": units}, **more}))
        return cli("evaluate", "d.json", "--json")

    return run


def test_an_open_choice_is_found(evaluate):
    rating = evaluate(chosen(), {"sizes": {"v": 100}}).json
    assert rating["choices"] == {"c": pytest.approx(2, rel=1e-2)}
    assert rating["spare_capacity"] == pytest.approx(0.25, rel=1e-4)


def test_a_given_choice_is_held(evaluate):
    outcome = evaluate(chosen(), {"sizes": {"v": 80}}, choices={"c": 1})
    assert (outcome.status, outcome.json["choices"]) == (3, {"c": 1})
    assert outcome.json["spare_capacity"] == pytest.approx(-0.2)


def test_the_choice_of_one_product_is_held_and_the_other_found(evaluate):
    text = CASES["a choice for each"][0]
    rating = evaluate(text, {"sizes": {"v": 90}}, choices={"c": {"a": 1}}).json
    assert rating["choices"]["c"] == pytest.approx({"a": 1, "b": 0.5}, rel=1e-2)
    assert rating["hours_used"] == pytest.approx(1000, rel=1e-4)


def test_an_open_choice_keeps_the_requirements(evaluate):
    rating = evaluate(CASES["at most"][0], {"sizes": {"v": 100}}).json
    assert rating["choices"]["c"] == pytest.approx(1.6, rel=1e-4)


def test_a_broken_requirement_is_a_problem(evaluate):
    outcome = evaluate(CASES["a least size"][0], {"sizes": {"v": 120}})
    assert outcome.status == 3
    assert "require s.v >= 150" in outcome.json["problems"][0]


@pytest.mark.parametrize(("option", "cost", "spare"), [("steel", 200, 1), ("BAG", 60, 0)])
def test_the_option_is_taken(evaluate, option, cost, spare):
    rating = evaluate(either(), {"option": option, "sizes": {"v": 200}}).json
    assert (rating["cost"], rating["spare_capacity"]) == pytest.approx((cost, spare), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "units", "more", "words"),
    [
        (either(), {}, {}, "option is missing; choose from steel, bag"),
        (either(), {"option": "bags"}, {}, "did you mean `bag`"),
        (chosen(), {}, {"choices": {"d": 1}}, "no choice 'd'"),
        (chosen(), {}, {"choices": {"c": 0}}, "choices.c must be from"),
        (chosen(), {}, {"choice": {"c": 1}}, "did you mean `choices`"),
    ],
)
def test_a_bad_file(evaluate, text, units, more, words):
    outcome = evaluate(text, {"sizes": {"v": 100}} | units, **more)
    assert outcome.status == 2
    assert words in outcome.err


def test_only_what_is_bought_is_paid_for(evaluate):
    text = owning("60, 40", keys="in_phase = 1..3")
    rating = evaluate(text, {"in_phase": 3, "sizes": {"v": 50}}).json
    assert rating["cost"] == 100
    assert rating["stages"]["s"]["reused"] == {"v": [60]}


@pytest.mark.parametrize("seed", range(20, 30))
def test_an_optimum_rates_at_its_own_cost(seed):
    loaded = loads(seeded(seed, 2, 2, **DECISIONS))
    design = exact(loaded).design
    for choices in (design.choices, {}) if design else ():
        rating = rate(loaded, design.stages, design.tanks, choices=choices)
        assert rating.problems == ()
        assert rating.cost == pytest.approx(design.cost, rel=3e-5)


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


@pytest.mark.parametrize("absent", ["", "; owned = 10"])
def test_the_cheapest_run_is_found_beside_an_absent_item(cli, absent):
    more = stage("t") + f"tank after s in L {{ cost = V; factor = 1{absent} }}"
    Path("p.plant").write_text(plant(more, keys="batch_cost = 0.001 * B^2"))
    Path("d.json").write_text(json.dumps({"stages": {j: {"sizes": {"v": 300}} for j in "st"}}))
    rating = cli("evaluate", "d.json", "--json").json
    assert (rating["cost"], rating["warnings"]) == (pytest.approx(600 + 1000, rel=1e-5), [])


def test_spare_capacity_is_that_of_the_equipment_which_is_paid_for(evaluate):
    text = plant("choose c = 1..4", factor="1 / c", vessel="cost = c^2 * V")
    rating = evaluate(text, {"sizes": {"v": 150}}).json
    figures = rating["cost"], rating["spare_capacity"], rating["hours_used"]
    assert figures == pytest.approx((150, 0.5, 1000 / 1.5), rel=1e-5)


def test_choices_may_differ_in_case_alone(evaluate):
    text = plant("choose T = 1..9; choose t = 1..9", time="T + t")
    rating = evaluate(text, {"sizes": {"v": 100}}, choices={"T": 2, "t": 3}).json
    assert rating["choices"] == {"T": 2, "t": 3}


@pytest.mark.parametrize("vessel", ["cost = V; owned = 300", "cost = V; size = ..300"])
def test_a_requirement_that_cannot_be_raised_has_no_price(cli, vessel):
    Path("p.plant").write_text(plant(stage("t") + "require s.v >= 300", vessel=vessel))
    assert "no slope" in cli("optimize", "--method", "exact", "--full").out


def test_a_broken_requirement_is_marked(cli, evaluate):
    evaluate(CASES["a least size"][0], {"sizes": {"v": 120}})
    assert re.search(r"120 +at least +150 +broken", cli("evaluate", "d.json", "--full").out)


def test_the_cheapest_run_is_proven_beside_an_owned_item_of_another_option(evaluate):
    """The item that is not built has size 0, which lies beyond the range of the LP's columns."""
    bag = body(time="20 + B / R", keys="rate r in m2 { cost = R; owned = 3, 20 }")
    steel = body(keys="batch_cost = 0.01 * B^2")
    text = plant(first=f"stage s {{ option steel {{ {steel} }}\noption bag {{ {bag} }} }}")
    rating = evaluate(text, {"option": "steel", "sizes": {"v": 200}}).json
    assert (rating["cost"], rating["warnings"]) == (pytest.approx(10_200, rel=1e-4), [])
