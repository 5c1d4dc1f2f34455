"""The proof and both searches, on each plant whose optimum is worked out by hand."""

import pytest

from mbpd_dsl import SearchSettings, loads, optimize
from tests.by_hand import campaigns, costs, decisions
from tests.support.plants import exact

GENERATIONS = {campaigns: 80, costs: 80, decisions: 60}
each_case = pytest.mark.parametrize(
    ("text", "cost", "generations"),
    [
        pytest.param(*case, generations, id=name)
        for family, generations in GENERATIONS.items()
        for name, case in family.CASES.items()
    ],
)


@each_case
def test_the_proof(text, cost, generations):
    result = exact(text)
    assert (result.status, result.notes) == ("optimal", ())
    assert result.cost == pytest.approx(cost, rel=1e-5)


@pytest.mark.parametrize("method", ["ga", "pso"])
@each_case
def test_the_searches(text, cost, generations, method):
    settings = SearchSettings(population=60, generations=generations)
    result = optimize(loads(text), method=method, settings=settings)
    assert result.notes == ()
    assert result.cost == pytest.approx(cost, rel=1e-3)
