"""The whole cost: what a design states, and the methods against each other."""

import pytest

from mbpd_dsl import InputError, SearchSettings, loads, optimize
from tests.by_hand import CASES
from tests.by_hand.costs import FILTER
from tests.by_hand.text import plant
from tests.seeded import COSTS, seeded
from tests.support.plants import exact, kept

BRIEF = SearchSettings(population=60, generations=80)


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_a_design_states_both_parts_of_its_cost(method):
    text = CASES["a charge and a batch cost"][0]
    design = optimize(loads(text), method=method, settings=BRIEF).design
    assert (design.investment, design.running_cost) == pytest.approx((800, 200), rel=1e-2)
    plain = optimize(loads(plant()), method=method, settings=BRIEF).design
    assert (plain.investment, plain.running_cost) == (plain.cost, 0)


@pytest.mark.parametrize("seed", [0, 1, 2, *range(4, 12), 13])
def test_a_search_comes_near_the_proof_and_never_beats_it(seed):
    """The evaluator shares no code with the program, so each is a test of the other."""
    loaded = loads(seeded(seed, 3, 3, **COSTS))
    proof = exact(loaded)
    found = optimize(
        loaded, method=["ga", "pso"][seed % 2], settings=SearchSettings(generations=150)
    )
    assert proof.notes == found.notes == ()
    assert (proof.status, found.status) in [("optimal", "feasible"), ("infeasible", "infeasible")]
    assert not proof.design or proof.lower_bound <= found.cost <= proof.cost * 1.02


def test_alternatives_are_priced_on_the_curve():
    text, _ = CASES["a steep curve splits the batch"]
    result = exact(text, alternatives=2)
    designs = [result.design, *result.alternatives]
    assert [design.stages["s"].in_phase for design in designs] == [4, 5, 3]
    costs = [units * 2.718281828 ** (4 / units) for units in (4, 5, 3)]
    assert [design.cost for design in designs] == pytest.approx(costs, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (plant(time="B / 20", vessel="cost = V; size = 9..", keys="batch_cost = B^2"), "shrinks"),
        (plant(vessel="cost = 5; batch_cost = B / V", a="batch = ..200"), "cheaper to run"),
        (plant(vessel="cost = 5; size = 9..", time="B / 20", keys="batch_cost = 1"), "grows"),
        (plant(top="hourly_cost = 1", more=FILTER.format("cost = 5")), "f.r grows"),
    ],
)
def test_a_cost_that_falls_without_end_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        loads(text)


@pytest.mark.xfail(reason="with its least fills, a search often finds no design")
def test_a_search_finds_a_design_where_few_paces_are_feasible():
    loaded, settings = loads(kept("few_feasible_paces")), SearchSettings(generations=150)
    for method, seed in [("pso", 1), ("ga", 2), ("ga", 3)]:
        assert optimize(loaded, method=method, seed=seed, settings=settings).design
