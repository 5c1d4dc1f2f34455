"""The proof, the searches and the oracle, each against the others."""

import pytest

from mbpd_dsl import SearchSettings, evaluate, load, loads, optimize
from tests.oracle import oracle
from tests.seeded import DECISIONS, EDGES, MIXES, draw, seeded, text_of
from tests.seeded.unmade import GHOST, SPARE
from tests.support.plants import PLANTS, QUICK, exact, kept
from tests.support.scip import solve_export


def cases(mix, seeds, *more, marks=()):
    return [pytest.param(mix, seed, *more, marks=marks, id=f"{mix}-{seed}") for seed in seeds]


def assert_agreement(ours, theirs):
    assert (ours.status, ours.notes) == (theirs.status, ())
    assert (ours.cost or 0) == pytest.approx(theirs.cost or 0, rel=2e-5)


@pytest.mark.parametrize(
    ("mix", "seed", "size"),
    [
        *cases("plain", range(14), (3, 4)),
        *cases("campaigns", range(14), (2, 3)),
        *cases("costs", range(4), (2, 2)),
        *cases("edges", range(12), ()),
        *cases("decisions", range(8), (2, 2), marks=pytest.mark.slow),
        *cases("everything", range(16), (2, 2), marks=pytest.mark.slow),
    ],
)
def test_the_proof_agrees_with_the_oracle_on_a_seeded_plant(mix, seed, size):
    spec = draw(seed, *size, **{"uncertain": seed % 3 == 0} | MIXES[mix])
    ours = exact(text_of(spec))
    assert_agreement(ours, oracle(spec))
    assert ours.status == "optimal" or mix != "plain"


@pytest.mark.parametrize("name", ["starter", "spreadsheet", "uncertain"])
def test_the_proof_agrees_with_the_oracle_on_an_example(name):
    plant = load(PLANTS / f"{name}.plant")
    assert_agreement(ours := exact(plant), oracle(plant))
    assert ours.status == "optimal"


@pytest.mark.parametrize("name", ["float_range_1", "float_range_2"])
def test_the_proof_agrees_with_the_oracle_at_the_end_of_the_floats(name):
    plant = loads(kept(name))
    assert_agreement(exact(plant), oracle(plant))


@pytest.mark.parametrize(
    ("mix", "seed", "methods", "generations", "within"),
    [
        *cases("costs", range(0, 12, 2), ["ga"], 150, 1.02),
        *cases("costs", [1, 5, 7, 9, 11, 13], ["pso"], 150, 1.02),
        *cases("campaigns", range(20, 26), ["ga", "pso"], 200, 1.01, marks=pytest.mark.slow),
    ],
)
def test_a_search_comes_near_the_proof_and_never_beats_it(mix, seed, methods, generations, within):
    """The evaluator shares no code with the program, so each is a test of the other."""
    plant = loads(seeded(seed, 3, 3, **MIXES[mix]))
    proof = exact(plant)
    assert proof.design or mix == "costs"
    for method in methods:
        found = optimize(plant, method=method, settings=SearchSettings(generations=generations))
        assert proof.notes == found.notes == ()
        assert (proof.status, found.status) in [("optimal", "feasible"), ("infeasible",) * 2]
        assert not proof.design or proof.lower_bound <= found.cost <= proof.cost * within


@pytest.mark.xfail(reason="with its least fills, a search often finds no design")
def test_a_search_finds_a_design_where_few_paces_are_feasible():
    loaded, settings = loads(kept("few_feasible_paces")), SearchSettings(generations=150)
    for method, seed in [("pso", 1), ("ga", 2), ("ga", 3)]:
        assert optimize(loaded, method=method, seed=seed, settings=settings).design


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_no_search_beats_the_proof_at_the_edges_of_the_language(seed):
    plant = loads(seeded(seed, **EDGES))
    proof, search = exact(plant), optimize(plant, method="pso", settings=QUICK)
    assert proof.status in ("optimal", "infeasible")
    assert not any("withdrawn" in note for note in proof.notes)
    if search.design:
        assert proof.lower_bound <= search.cost * (1 + 1e-9)


def test_a_choice_in_the_fill_of_an_owned_unit():
    """The figure is that of the oracle."""
    assert exact(kept("choice_in_an_owned_fill")).cost == pytest.approx(135_581.44, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_a_plant_has_the_optimum_of_its_twin_without_the_product(seed):
    plant, twin = (loads(seeded(seed, **DECISIONS, unmade=has)) for has in (True, False))
    ours, theirs = exact(plant), exact(twin)
    assert ours.status == theirs.status
    if ours.design:
        assert ours.design.cost == pytest.approx(theirs.design.cost, rel=1e-5)
        assert not ours.design.stages[SPARE].is_built
        assert ours.design.products[GHOST].hours == 0
        assert evaluate(plant, ours).design.cost == pytest.approx(ours.design.cost, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_evaluator_and_the_export_leave_the_stage_out(seed):
    plant = loads(seeded(seed, **DECISIONS, unmade=True))
    ours, theirs = exact(plant), solve_export(plant)
    assert ours.status == theirs.status == "optimal"
    assert theirs.cost == pytest.approx(ours.design.cost, rel=1e-4)
    assert not theirs.design.stages[SPARE].is_built
    searched = optimize(plant, method="ga")
    assert not searched.steps[0].rejected
    assert 1 - 1e-6 <= searched.design.cost / ours.design.cost < 1.05
