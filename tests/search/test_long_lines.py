import numpy as np
import pytest

import mbpd_dsl
from mbpd_dsl import SearchSettings, check_design, loads, optimize
from mbpd_dsl.search import long_lines
from tests.seeded import seeded


def test_a_profile_adds_up_to_the_cost():
    evaluator = mbpd_dsl.compile(loads(seeded(2, 3, 6, long=True)))
    points = np.random.default_rng(1).uniform(
        evaluator.lower, evaluator.upper, (400, len(evaluator.lower))
    )
    line = evaluator.module.build(points)
    totals = long_lines.profiles(line)[:, 0].sum(axis=1)
    assert totals == pytest.approx(line.cost * (1 + line.violation))


def test_a_child_takes_the_cheaper_sections_between_common_tanks():
    own = np.array([[[5, 5, 1, 9, 4], [0, 1, 1, 1, 0]]], dtype=float)
    other = np.array([[[1, 6, 2, 2, 8], [1, 1, 0, 1, 0]]], dtype=float)
    taken = long_lines.cheaper(np.random.default_rng(1), own, other)
    assert taken.tolist() == [[True, True, True, True, False]]


def test_the_counts_of_one_section_move_one_way():
    profile = np.tile([[1.0] * 5, [0, 1, 0, 0, 0]], (200, 1, 1))
    counts = np.full((200, 5), 6.5)
    signs = np.sign(
        long_lines.rescaled(np.random.default_rng(1), counts, np.arange(5), profile) - counts
    )
    assert set(map(tuple, signs.tolist())) == {
        *((s, s, 0, 0, 0) for s in (-1, 1)),
        *((0, 0, s, s, s) for s in (-1, 1)),
    }


@pytest.mark.parametrize("method", ["ga", "pso"])
@pytest.mark.slow
def test_on_a_long_line_they_beat_the_plain_moves(method, monkeypatch):
    plant, settings = loads(seeded(3, 5, 18, long=True)), SearchSettings(generations=120)
    result = optimize(plant, method=method, settings=settings)
    assert not check_design(plant, result.design)
    assert result.evaluations == 200 * 120
    monkeypatch.setattr(long_lines, "_LONG", 99)
    assert result.cost < optimize(plant, method=method, settings=settings).cost


@pytest.mark.parametrize("method", ["ga", "pso"])
@pytest.mark.parametrize("population", [2, 3, 101])
def test_any_population_will_do(method, population):
    settings = SearchSettings(population=population, generations=12)
    result = optimize(loads(seeded(3, 2, 13, long=True)), method=method, settings=settings)
    assert result.evaluations == 12 * population
