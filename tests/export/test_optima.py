"""SCIP finds published optima and hand calculations, on the Pyomo export and on the oracle."""

import math
import re

import pytest

from mbpd_dsl.common.resources import resource
from mbpd_dsl.language import load, loads
from mbpd_dsl.model import checker
from tests.by_hand.textbook import CASES, INFEASIBLE
from tests.oracle import oracle
from tests.seeded import EDGES, seeded
from tests.support.plants import exact
from tests.support.scip import solve_export


@pytest.fixture(autouse=True)
def solver_tolerance(monkeypatch):
    monkeypatch.setattr(checker, "TOLERANCE", 1e-5)


def assert_optimum(plant, cost, solve=solve_export):
    result = solve(plant)
    assert result.status == "optimal"
    assert [result.cost, result.lower_bound, result.design.cost] == pytest.approx(
        [cost] * 3, rel=1e-5
    )
    assert checker.check_design(plant, result.design) == []
    return result.design


@pytest.mark.parametrize("name", ["grossmann_sargent", "kocis_grossmann"])
def test_published_optimum(name):
    path = resource("plants") / f"{name}.plant"
    published = re.search(r"Optimum: ([\d,]+\.\d+)", path.read_text(encoding="utf-8"))[1]
    assert_optimum(load(path), float(published.replace(",", "")))


def test_protein():
    design = assert_optimum(load(resource("plants") / "protein.plant"), 820_411.48)
    assert len(design.tanks) == 3
    assert design.stages["fermenter"].sizes["reactor"] == pytest.approx(22.496, rel=1e-3)


@pytest.mark.parametrize("solve", [solve_export, oracle])
@pytest.mark.parametrize("name", CASES)
def test_hand_calculation(name, solve):
    text, cost = CASES[name]
    assert_optimum(loads(text), cost, solve)


@pytest.mark.parametrize("seed", range(16))
def test_the_export_has_the_proven_optimum(seed):
    plant = loads(seeded(seed, **EDGES) if seed % 4 else seeded(seed, 2, 3, uncertain=True))
    if (proof := exact(plant)).design:
        assert_optimum(plant, proof.cost)
    else:
        assert solve_export(plant).status == "infeasible"


@pytest.mark.parametrize("text", INFEASIBLE.values())
def test_infeasible(text):
    result = solve_export(loads(text))
    assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, math.inf)


def test_time_limit():
    result = solve_export(load(resource("plants") / "protein.plant"), time_limit=0)
    assert result.status == "limit"
    assert result.lower_bound <= 820_411.48
