"""SCIP on the Pyomo export of plants with decisions."""

import pytest

from mbpd_dsl import loads
from tests.by_hand.decisions import CASES
from tests.export.test_costs import solved
from tests.seeded import DECISIONS, seeded
from tests.support.plants import exact
from tests.support.scip import solve_export


@pytest.mark.parametrize("name", CASES)
def test_hand_calculation(name):
    text, cost = CASES[name]
    assert solved(loads(text)).cost == pytest.approx(cost, rel=2e-5, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_export_has_the_proven_optimum(seed):
    every = dict.fromkeys(
        ("choices", "requirements", "max_tanks", "options", "owned", "fills"), True
    )
    plant = loads(seeded(seed, 2, 2, **DECISIONS | every))
    theirs = solve_export(plant)
    assert theirs.cost == pytest.approx(exact(plant).cost, rel=2e-5, abs=1e-3)
