"""A stage or an item may have any name, even one that the generated code uses for itself.

The names that are tried come from that code, so a name that it gains is tried too.
"""

import ast
from dataclasses import replace

import numpy as np
import pytest

from mbpd_dsl import compile, loads

PLANT = """
plant p { horizon = 6000; batches = %s; changeover = 9; capital_charge = 0.2; hourly_cost = 4 }
product a { demand = 200_000; demand_sd = 1000 }
product b { demand = 80_000; batch = 10..5000 }
stage s {
  out_of_phase = 1..3; in_phase = 1..2
  vessel free in L { cost = V^0.6; size = 10..9000; factor = 3; fill = 0.1..0.9; batch_cost = V }
  vessel curved in L { cost_curve = ln(V); size = 10..9000; factor = 2 }
  vessel listed in L { cost = [30, 21, 41]; size = [1600, 2500, 9000]; factor = 2 }
  rate pump in m2 { cost = R; size = 1..90 }
  time = %s
}
stage t { vessel v in L { cost = V^0.6; factor = 1 }; time = 3 }
tank after s in L { cost_curve = ln(V); size = 10..20000; factor = 3 }
"""
FORMS = [("continuous", "2 + 0.01 * B / R"), ("whole", "2 + 0.1 * B^0.5 / R^0.7")]


def names_in(nodes):
    found = (each for node in nodes for each in ast.walk(node))
    return {(n.id if isinstance(n, ast.Name) else getattr(n, "name", "")).lower() for n in found}


def assert_same_costs(evaluator, stage):
    plant = evaluator.plant
    renamed = compile(replace(plant, stages=(stage, *plant.stages[1:])))
    shape = 8, evaluator.lower.size
    genes = np.random.default_rng(1).uniform(evaluator.lower, evaluator.upper, shape)
    np.testing.assert_array_equal(renamed.evaluate(genes), evaluator.evaluate(genes), repr(stage))
    assert renamed.decode(genes[0]).cost == evaluator.decode(genes[0]).cost


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.slow
def test_an_item_hides_no_name_that_its_stage_uses(form):
    evaluator = compile(loads(PLANT % form))
    stage, body = evaluator.plant.stages[0], ast.parse(evaluator.source).body
    own = [node for node in body if getattr(node, "name", "").startswith("s_")]
    first, *others = stage.vessels
    for name in sorted(names_in(own) - {"", *(item.name for item in stage.items)}):
        assert_same_costs(evaluator, replace(stage, vessels=(replace(first, name=name), *others)))


@pytest.mark.parametrize("form", FORMS)
def test_a_stage_takes_no_name_that_the_module_has(form):
    evaluator = compile(loads(PLANT % form))
    stage, names = evaluator.plant.stages[0], names_in([ast.parse(evaluator.source)])
    endings = {name[1:] for name in names if name.startswith("s_")}
    stems = {name.removesuffix(end) for name in names for end in endings if name.endswith(end)}
    assert len(stems) > 2
    for name in sorted(stems - {"t"}):
        assert_same_costs(evaluator, replace(stage, name=name, tank=replace(stage.tank, name=name)))
