import math
import random

import pytest
from scipy import stats

from mbpd_dsl.study.statistics import difference, spread

A, B = [1.0, 2.0, 3.0, 4.0, 5.0], [4.0, 8.0, 10.0, 12.0, 16.0]


def test_a_spread_by_hand():
    found = spread(A)
    assert (found.best, found.mean, found.worst) == (1, 3, 5)
    assert (found.standard_deviation, found.standard_error) == pytest.approx((2.5**0.5, 0.5**0.5))
    assert found.interval == pytest.approx((3 - 1.9632, 3 + 1.9632), abs=1e-4)  # t = 2.7764


def test_a_contrast_by_hand():
    found = difference({"ga": A, "pso": B})
    anova = found.anova
    assert (anova.between_ss, anova.within_ss, anova.between_df, anova.within_df) == (
        122.5,
        90,
        1,
        8,
    )
    assert (anova.F, anova.p) == pytest.approx(tuple(stats.f_oneway(A, B)))
    assert found.variance_ratio.F == 2.5 / 20
    assert found.rank_test.effect == 23.5 / 25
    assert found.verdict.startswith("ga is cheaper than pso in 94% of pairs")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ({"ga": [5.0, 5.0 + 1e-12], "pso": [5.0, 5.0]}, "All runs tie"),
        ({"ga": [5.0] * 5, "pso": [6.0] * 5}, "All runs of pso tie"),
        ({"ga": [5.0], "pso": [6.0, 7.0]}, "two feasible runs"),
        ({"ga": A}, "one method"),
    ],
)
def test_a_sentence_where_no_test_applies(costs, words):
    found = difference(costs)
    assert words in found.verdict
    assert found.anova.F is found.variance_ratio.F is None


def rank_test(a, b):
    return difference({"ga": a, "pso": b}).rank_test


def test_the_rank_test_by_hand():
    assert rank_test([1, 1, 1], [2, 2, 2]).p == pytest.approx(0.1)
    for a, b in ([1] * 30, [2] * 30), (range(31, 61), range(1, 31)):
        found = rank_test(list(a), list(b))
        assert (found.p * math.comb(60, 30), found.exact) == (pytest.approx(2), True)


@pytest.mark.parametrize("seed", range(25))
def test_the_rank_test_against_every_permutation(seed):
    draw = random.Random(seed)
    a, b = ([draw.randint(1, 2 + seed % 7) for _ in range(draw.randint(2, 6))] for _ in "ab")
    b[0] = a[0] + 1
    ranks = stats.rankdata(a + b)
    samples = ranks[: len(a)], ranks[len(a) :]
    every = stats.permutation_test(samples, lambda x, _: x.sum(), n_resamples=math.inf)
    assert rank_test(a, b).p == pytest.approx(every.pvalue)


def test_a_rank_test_of_very_many_runs_says_that_it_is_approximate():
    a, b = list(range(1, 1001)), list(range(31, 1031))
    found = rank_test(a, b)
    assert (found.p, found.exact) == (pytest.approx(stats.mannwhitneyu(a, b).pvalue), False)


def test_one_pair_that_goes_the_other_way_is_not_rounded_off():
    costs = {"ga": [*range(1, 30), 31.5], "pso": list(range(31, 61))}
    assert "in 99.8% of pairs" in difference(costs).verdict  # 899 of 900
