import numpy as np

from mbpd_dsl import compile, loads
from mbpd_dsl.search.niches import has_room, structures
from tests.compiler.test_evaluator import population
from tests.seeded import seeded


def test_a_crowded_structure_takes_another_slot_only_with_its_best_design():
    held, scores = np.array([1.0] * 96 + [2, 3, 4, 5]), np.array([5.0] * 96 + [9] * 4)
    trials, trial_scores = np.array([1.0] * 96 + [1, 1, 2, 7]), np.array([6.0] * 96 + [6, 4, 6, 6])
    room = has_room(held, scores, trials, trial_scores)
    assert room.tolist() == [True] * 96 + [False, True, True, True]


def test_designs_have_one_number_just_if_they_have_one_structure():
    evaluator = compile(loads(seeded(1, 2, 2, options=True)))
    points = population(evaluator, 1, 60)
    numbers = structures(evaluator.module.build(points)).tolist()
    real = [evaluator.decode(genes).structure for genes in points]
    assert 60 > len(set(zip(numbers, real, strict=True))) == len(set(numbers)) == len(set(real)) > 5
