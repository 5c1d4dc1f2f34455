"""SCIP on the Pyomo export of plants with decisions."""

import pytest

from mbpd_dsl import loads
from tests.export.test_costs import solved
from tests.support.decision_plants import decision_plant
from tests.support.decisions_by_hand import CASES
from tests.support.plants import exact
from tests.support.scip import exported, solve_with_scip


@pytest.mark.parametrize("name", CASES)
def test_hand_calculation(name):
    text, cost = CASES[name]
    assert solved(loads(text)).cost == pytest.approx(cost, rel=2e-5, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_export_has_the_proven_optimum(seed):
    every = dict.fromkeys(("choose", "require", "max_tanks", "options", "owned", "fill"), True)
    plant = loads(decision_plant(seed, 2, 2, **every))
    theirs = solve_with_scip(plant, write=exported)
    assert theirs.cost == pytest.approx(exact(plant).cost, rel=2e-5, abs=1e-3)
