"""The oracle against hand calculations, published optima and the checker."""

import ast
from pathlib import Path

import pytest

from mbpd_dsl import load, loads
from tests.by_hand import CASES, INFEASIBLE
from tests.oracle import logarithms, oracle
from tests.seeded import CAMPAIGNS, EVERYTHING, draw, text_of
from tests.support.plants import OPTIMA, PLANTS, rescaled
from tests.support.scip import faults

SEEDED = [draw(seed, 2, 3, uncertain=seed % 2) for seed in range(6)]
SEEDED += [
    draw(seed, 2, 2, **CAMPAIGNS | {"whole": seed % 3 > 0, "fills": True, "strained": False})
    for seed in range(5)
]


def assert_optimum(plant, cost):
    found = oracle(plant)
    assert found.status == "optimal"
    assert [found.cost, found.lower_bound, found.design.cost] == pytest.approx([cost] * 3, rel=1e-5)
    assert faults(plant, found.design) == []


@pytest.mark.parametrize("name", CASES)
def test_hand_calculation(name):
    text, cost = CASES[name]
    assert_optimum(loads(text), cost)


@pytest.mark.parametrize("name", INFEASIBLE)
def test_a_plant_with_no_design(name):
    assert oracle(loads(INFEASIBLE[name])).status == "infeasible"


@pytest.mark.parametrize(
    "name",
    ["grossmann_sargent", "kocis_grossmann", pytest.param("protein", marks=pytest.mark.slow)],
)
def test_known_optimum(name):
    assert_optimum(load(PLANTS / f"{name}.plant"), OPTIMA[name])


@pytest.fixture(scope="module", params=SEEDED, ids=range(len(SEEDED)))
def solved(request):
    found = oracle(request.param)
    assert found.status == "optimal"
    return loads(text_of(request.param)), found


def test_the_design_passes_the_checker(solved):
    plant, found = solved
    assert faults(plant, found.design) == []
    assert found.design.cost == pytest.approx(found.cost, rel=1e-5)


def test_wider_bounds_give_nothing_cheaper(solved, monkeypatch):
    plant, found = solved
    monkeypatch.setattr(logarithms, "REACH", logarithms.REACH + 100)
    monkeypatch.setattr(logarithms, "NEGLIGIBLE", logarithms.NEGLIGIBLE - 3)
    assert oracle(plant).cost == pytest.approx(found.cost, rel=1e-5)


@pytest.mark.parametrize(("size", "mass", "money"), [(1e-9, 1e-6, 1e-12), (1e6, 1e6, 1e15)])
def test_units_do_not_matter(solved, size, mass, money):
    plant, found = solved
    cost = oracle(rescaled(plant, size, mass, money)).cost
    assert cost / money == pytest.approx(found.cost, rel=1e-5)


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, pytest.param(3, marks=pytest.mark.slow)])
def test_a_loaded_plant_has_the_optimum_of_its_description(seed):
    spec = draw(seed, 2, 2, **EVERYTHING)
    assert oracle(loads(text_of(spec))).cost == pytest.approx(oracle(spec).cost, rel=1e-5)


@pytest.mark.parametrize("module", ["oracle/model", "oracle/logarithms", "seeded/spec"])
def test_the_model_imports_nothing_of_the_product(module):
    tree = ast.parse((Path(__file__).parents[1] / f"{module}.py").read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert not any("mbpd_dsl" in ast.unparse(node) for node in imports)
