"""The oracle's whole batches, changeovers and fills, against the checker and hand calculations."""

import pytest

from mbpd_dsl.language import loads
from mbpd_dsl.model import checker
from tests.oracle import tables
from tests.support.campaign_plants import campaign_plant
from tests.support.campaigns_by_hand import CASES, INFEASIBLE
from tests.support.scip import solve_with_scip


def checked_cost(plant, monkeypatch):
    result = solve_with_scip(plant)
    assert result.status == "optimal"
    with monkeypatch.context() as patch:
        patch.setattr(checker, "TOLERANCE", 1e-5)
        assert checker.check_design(plant, result.design) == []
    return result.cost


@pytest.mark.parametrize("name", CASES)
def test_optima_by_hand(name, monkeypatch):
    text, cost = CASES[name]
    assert checked_cost(loads(text), monkeypatch) == pytest.approx(cost, rel=2e-5)


@pytest.mark.parametrize("name", INFEASIBLE)
def test_plants_with_no_design(name):
    assert solve_with_scip(loads(INFEASIBLE[name])).status == "infeasible"


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])  # 3 has no design
def test_the_bounds_cut_off_no_optimum(seed, monkeypatch):
    plant = loads(campaign_plant(seed, 2, 2, whole=seed % 3 > 0, fill=True))
    cost = checked_cost(plant, monkeypatch)
    monkeypatch.setattr(tables, "trial_cost", lambda plant, bounds: None)
    monkeypatch.setattr(tables, "_rounded", lambda ends: (ends.low - 3, ends.high + 3))
    assert solve_with_scip(plant).cost == pytest.approx(cost, rel=2e-5)
