"""The oracle's bounds cut off no optimum, whatever the ceiling and the scale."""

import pytest

from mbpd_dsl.language import loads
from mbpd_dsl.model import checker
from tests.oracle import tables
from tests.support.plants import rescaled
from tests.support.random_plants import random_plant
from tests.support.scip import solve_with_scip


@pytest.fixture(scope="module", params=range(6))
def solved(request):
    seed = request.param
    plant = loads(random_plant(seed, products=2, stages=3, uncertain=seed % 2 == 1))
    result = solve_with_scip(plant)
    assert result.status == "optimal"
    return plant, result


def test_the_design_passes_the_checker(solved, monkeypatch):
    plant, result = solved
    monkeypatch.setattr(checker, "TOLERANCE", 1e-5)
    assert checker.check_design(plant, result.design) == []
    assert result.design.cost == pytest.approx(result.cost, rel=1e-5)


def test_wider_bounds_give_nothing_cheaper(solved, monkeypatch):
    plant, result = solved
    monkeypatch.setattr(tables, "_rounded", lambda ends: (ends.low - 3, ends.high + 3))
    assert solve_with_scip(plant).cost == pytest.approx(result.cost, rel=1e-5)


def test_the_ceiling_without_a_design_gives_the_same(solved, monkeypatch):
    plant, result = solved
    monkeypatch.setattr(tables, "trial_cost", lambda plant, bounds: None)
    assert solve_with_scip(plant).cost == pytest.approx(result.cost, rel=1e-5)


@pytest.mark.parametrize(("size", "mass", "money"), [(1e-9, 1e-6, 1e-12), (1e6, 1e6, 1e15)])
def test_units_do_not_matter(solved, size, mass, money):
    plant, result = solved
    cost = solve_with_scip(rescaled(plant, size, mass, money)).cost
    assert cost / money == pytest.approx(result.cost, rel=1e-5)
