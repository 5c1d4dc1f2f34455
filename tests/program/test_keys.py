"""Nothing rests on the place of a name in a key, or on the order in which rules are declared."""

import json
from dataclasses import replace

import pytest

from mbpd_dsl import evaluate, export, load, report
from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.program import rules
from mbpd_dsl.program.keys import Key
from tests.support.plants import PLANTS, exact

NAMES = "antibody", "revamp", "biomass", "uncertain", "costed"


def answers(plant):
    """A proof, and the rating of its design with a demand that is a fifth higher."""
    result = exact(plant)
    products = tuple(replace(p, demand=1.2 * p.demand) for p in plant.products)
    rating = evaluate(replace(plant, products=products), result.design)
    assert (result.status, result.notes) == ("optimal", ())
    paid = json.loads(result.to_json())["performance"]["economics"]
    return result.cost, paid["cost"], rating.cost, 1 + rating.spare_capacity


@pytest.mark.parametrize("name", NAMES)
def test_the_rules_may_come_in_any_order(name, monkeypatch):
    plant = load(PLANTS / f"{name}.plant")
    before = answers(plant)
    monkeypatch.setattr(rules, "RULES", rules.RULES[::-1])
    assert answers(plant) == pytest.approx(before, rel=1e-4)


@pytest.mark.parametrize("name", NAMES)
def test_a_variable_is_settled_after_all_that_it_follows_from(name):
    program = rules.program_of(load(PLANTS / f"{name}.plant"))
    place = {n: k for k, n in enumerate(program.followers)}
    sizes = {*program.numbers("size").values(), *program.numbers("tank_size").values()}
    assert place.keys() == {n for n, v in enumerate(program.variables) if v.follows}
    for n in place.keys() - sizes:
        variable, own = program.variables[n], [*program.sides[0][n], *program.gated.get(n, ())]
        used = {m for rule in own for term in rule.terms for m in term.slopes}
        used |= {variable.gate, variable.curve and variable.curve.argument}
        if variable.role == "gate":  # the gates of one tally are settled together
            used = {m for m in used if m and program.variables[m].role != "gate"}
        assert all(place.get(m, -1) <= place[n] for m in used)


@pytest.mark.parametrize("name", NAMES)
def test_no_key_is_read_by_position(name, monkeypatch):
    def refuse(*_):
        raise AssertionError("a key was read as a tuple")

    monkeypatch.setattr(Key, "__getitem__", refuse)
    monkeypatch.setattr(Key, "__bool__", refuse, raising=False)
    plant = load(PLANTS / f"{name}.plant")
    result = exact(plant)
    assert evaluate(plant, result).feasible
    assert all([report(plant, result), export(plant), export(plant, "gams")])
    assert exact(replace(plant, horizon=1.0)).status != "unknown"


@pytest.mark.parametrize("name", NAMES)
def test_a_further_name_in_every_key_changes_no_proof(name):
    plant = load(PLANTS / f"{name}.plant")
    program = rules.program_of(plant)
    named = (rule._replace(key=rule.key._replace(owned_unit="high")) for rule in program.rules)
    found = [
        cheapest(plant, each, Clock()) for each in (program, replace(program, rules=(*named,)))
    ]
    assert found[0] == found[1]
