import random

import numpy as np
import pytest

from mbpd_dsl import InputError, SearchSettings, compile, load, loads, optimize
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.search import ga, paper
from mbpd_dsl.search.driver import search
from mbpd_dsl.search.moves import cut_mask
from mbpd_dsl.search.run import INFEASIBLE, Run
from tests.seeded import seeded
from tests.support.plants import KOCIS, OPTIMA, PLANTS, QUICK, exact

each_method = pytest.mark.parametrize("method", ["ga", "pso"])
each_preset = pytest.mark.parametrize("preset", ["default", "paper"])


@each_method
@pytest.mark.parametrize("name", OPTIMA)
@pytest.mark.slow
def test_the_known_optima(name, method):
    result = optimize(load(PLANTS / f"{name}.plant"), method=method, seed=7)
    assert result.cost == pytest.approx(OPTIMA[name], rel=1e-4)
    assert (result.status, result.lower_bound, result.evaluations) == ("feasible", None, 200_000)


@each_method
@pytest.mark.parametrize("seed", range(1000, 1006))
@pytest.mark.slow
def test_within_two_percent_on_any_small_plant(seed, method):
    plant = loads(seeded(seed, uncertain=seed % 2))
    proof = exact(plant)
    assert (
        proof.lower_bound <= optimize(plant, method=method).cost * (1 + 1e-9) <= proof.cost * 1.02
    )


@each_method
@each_preset
def test_a_seed_repeats_and_global_state_is_untouched(protein, method, preset):
    def run(seed):
        settings = SearchSettings(preset=preset, population=21, generations=30)
        result = optimize(protein, method=method, seed=seed, settings=settings)
        return result.design, result.steps[0].history

    first = run(3)
    random.seed(99)
    before = random.getstate(), np.random.get_state()[1].tolist()
    assert run(3) == first != run(4)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
    assert list(first[1]) == sorted(first[1], reverse=True)


@each_method
@each_preset
def test_every_evaluation_is_counted_and_each_generation_is_one_call(monkeypatch, method, preset):
    evaluator, calls = compile(load(KOCIS)), []
    build = evaluator.module.build
    evaluator.module.build = lambda points: calls.append(len(points)) or build(points)
    monkeypatch.setattr("mbpd_dsl.compiler.Evaluator", lambda _: evaluator)
    settings = SearchSettings(preset=preset, population=10, generations=300)
    assert optimize(evaluator.plant, method=method, settings=settings).evaluations == 3000
    assert calls == [10] * 300 + [1]  # the last decodes the answer


@each_method
@each_preset
def test_the_history_is_read_from_the_logbook(protein, method, preset):
    settings = SearchSettings(preset=preset, population=20, generations=40)
    run = search(compile(protein), method, 1, settings, Clock())
    assert run.logbook.select("gen", "evals") == ([*range(40)], [*range(20, 801, 20)])
    assert run.logbook.select("cost", "cpu") == (run.history, run.cpu_seconds)
    assert run.history[-1] == pytest.approx(run.best_design().cost)
    assert run.logbook[-1]["score"] == pytest.approx(np.log(run.history[-1]))


@pytest.mark.parametrize("name", ["select", "mate", "step_counts", "nudge_rates", "shift"])
def test_the_ga_breeds_with_what_its_toolbox_holds(protein, monkeypatch, name):
    idle = {"select": lambda pool, k: pool[:k], "mate": lambda parents, mates: parents}
    make_toolbox, evaluator = ga.make_toolbox, compile(protein)

    def without_the_operator(run):
        toolbox = make_toolbox(run)
        assert hasattr(toolbox, name)
        toolbox.register(name, idle.get(name, lambda *_: None))
        return toolbox

    usual = search(evaluator, "ga", 1, QUICK, Clock()).history
    monkeypatch.setattr(ga, "make_toolbox", without_the_operator)
    assert search(evaluator, "ga", 1, QUICK, Clock()).history != usual


def test_the_ga_runs_without_elites(protein):
    settings = SearchSettings(population=10, generations=50, elites=0)
    assert optimize(protein, method="ga", settings=settings).status == "feasible"


def test_a_search_stalls_after_sixty_flat_generations(protein):
    run = Run(compile(protein), "ga", 1, SearchSettings(), Clock(), until_stall=True)
    run.score(run.lower[None])
    for _ in run.generations():
        run.score(run.lower[None])
    assert len(run.history) == 61


@each_method
def test_a_time_limit_still_gives_a_design(protein, method):
    result = optimize(protein, method=method, time_limit=0)
    assert (result.status, result.evaluations) == ("feasible", 200)


@pytest.mark.filterwarnings("error")
@each_method
@each_preset
@pytest.mark.slow
def test_extreme_settings(protein, method, preset):
    settings = SearchSettings(preset=preset, population=2, generations=2000, inertia=2)
    assert OPTIMA["protein"] <= optimize(protein, method=method, settings=settings).cost < 1e8


def test_a_design_that_fails_the_checker_is_never_reported(monkeypatch):
    plant = load(KOCIS)
    evaluator = compile(plant)
    evaluator.module.HORIZON *= 2  # a fault in the generated code
    monkeypatch.setattr("mbpd_dsl.compiler.Evaluator", lambda _: evaluator)
    result = optimize(plant, method="ga", settings=QUICK)
    assert (result.status, result.design) == ("unknown", None)


def test_polish_is_reported_apart(protein):
    result = optimize(protein, method="pso", settings=QUICK, polish=True)
    assert result.cost == optimize(protein, method="pso", settings=QUICK).cost
    assert OPTIMA["protein"] <= result.polished.cost < result.cost
    assert result.polished.structure == result.design.structure


def test_the_roulette_wheel_favours_cheap_designs_in_proportion():
    scores = np.tile([np.log(1), np.log(3), INFEASIBLE + np.log1p(1)], 20_000)
    drawn = np.bincount(paper._roulette(np.random.default_rng(0), scores) % 3) / 60_000
    assert drawn == pytest.approx(np.array([12, 4, 1]) / 17, abs=0.01)


def test_bit_strings_cover_each_gene(protein):
    run = Run(compile(protein), "ga", 1, SearchSettings(preset="paper"), Clock())
    coding = paper.BitCoding(run)
    genes = coding.genes(np.random.default_rng(0).random((500, coding.length)) < 0.5)
    assert ((run.lower < genes) & (genes < run.upper)).all()
    assert set(np.floor(genes[:, -1])) == {1, 2, 3, 4, 5}
    assert coding.length == 9 * 16 + 8 * 3 + 7


def test_two_cuts_exchange_one_stretch():
    mask = cut_mask(np.random.default_rng(0), 300, np.arange(10), 2)
    assert np.count_nonzero(np.diff(mask, prepend=False, append=False), axis=1).max() == 2


@pytest.mark.parametrize(
    "bad",
    [
        {"population": 1},
        {"mutation": 2},
        {"inertia": float("nan")},
        {"preset": "papr"},
        {"generations": 2.5},
    ],
)
def test_bad_settings(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        SearchSettings(**bad)
