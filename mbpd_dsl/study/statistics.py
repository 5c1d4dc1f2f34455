"""Statistics of the final costs. A figure that the data cannot give is None, never NaN."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median, stdev, variance

import numpy as np
import scipy  # `scipy.stats` takes a second to import, and so loads when it is first used

TIE = 1e-9
"""Costs that agree to this fraction differ only by rounding."""
_EXACT_STEPS = (150 * 300) ** 2
"""The most work for an exact p: that of 150 runs against 150, a few seconds."""


@dataclass(frozen=True)
class Spread:
    """The statistics of one method's costs. `interval` is Student's 95% interval for the mean."""

    best: float | None = None
    median: float | None = None
    mean: float | None = None
    worst: float | None = None
    standard_deviation: float | None = None
    standard_error: float | None = None
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Anova:
    F: float | None = None
    p: float | None = None
    between_df: int | None = None
    within_df: int | None = None
    between_ss: float | None = None
    within_ss: float | None = None


@dataclass(frozen=True)
class VarianceRatio:
    """The first method's variance over the second's, with its two-sided p."""

    F: float | None = None
    p: float | None = None


@dataclass(frozen=True)
class RankTest:
    """Mann-Whitney, two-sided. `effect` is Vargha and Delaney's A: the chance that a run of the
    first method is cheaper than a run of the second, with ties counted half. `p` is twice the
    smaller tail: `exact`, or else by the normal approximation."""

    U: float | None = None
    p: float | None = None
    effect: float | None = None
    exact: bool | None = None


@dataclass(frozen=True)
class Difference:
    verdict: str
    anova: Anova = Anova()
    variance_ratio: VarianceRatio = VarianceRatio()
    rank_test: RankTest = RankTest()


def spread(costs: Sequence[float]) -> Spread:
    if not costs:
        return Spread()
    mean = fmean(costs)
    if len(costs) < 2:
        return Spread(mean, mean, mean, mean)
    deviation = 0.0 if _tied(costs) else stdev(costs)
    error = deviation / math.sqrt(len(costs))
    half = error * float(scipy.stats.t.ppf(0.975, len(costs) - 1))
    return Spread(
        min(costs), median(costs), mean, max(costs), deviation, error, (mean - half, mean + half)
    )


def _tied(costs: Sequence[float]) -> bool:
    return max(costs) - min(costs) <= TIE * max(costs)


def difference(costs: Mapping[str, Sequence[float]]) -> Difference:
    """Compare the feasible runs of two methods."""
    if len(costs) < 2:
        return Difference("There is one method, so there is nothing to compare it with.")
    (first, a), (second, b) = costs.items()
    if min(len(a), len(b)) < 2:
        return Difference("The tests need two feasible runs of each method.")
    if _tied([*a, *b]):
        return Difference("All runs tie at the same cost, so there is no difference to test.")
    ranks = _rank_test(a, b)
    assert ranks.p is not None and ranks.effect is not None
    cheaper, dearer = (first, second) if ranks.effect >= 0.5 else (second, first)
    verdict = f"The rank test finds no clear difference between {first} and {second}"
    if ranks.p < 0.05:
        share = max(ranks.effect, 1 - ranks.effect)
        percent = f"{math.floor(1000 * share) / 10}%" if 0.99 < share < 1 else f"{share:.0%}"
        verdict = f"{cheaper} is cheaper than {dearer} in {percent} of pairs of runs"
    apart = abs(median(a) - median(b)) / (max(median(a), median(b)) or 1)
    verdict += f" (p = {ranks.p:.2g}). Their medians differ by {100 * apart:.2g}%."
    for name, own in costs.items():
        if _tied(own):
            verdict += f" All runs of {name} tie, so it has no variance."
    ratio = VarianceRatio() if _tied(a) or _tied(b) else _variance_ratio(a, b)
    return Difference(verdict, _anova(a, b), ratio, ranks)


def _anova(*groups: Sequence[float]) -> Anova:
    mean = fmean([cost for group in groups for cost in group])
    between = sum(len(group) * (fmean(group) - mean) ** 2 for group in groups)
    within = sum((len(group) - 1) * variance(group) for group in groups)
    df = len(groups) - 1, sum(map(len, groups)) - len(groups)
    if all(map(_tied, groups)):
        return Anova(None, None, *df, between, within)
    ratio = (between / df[0]) / (within / df[1])
    return Anova(ratio, float(scipy.stats.f.sf(ratio, *df)), *df, between, within)


def _variance_ratio(a: Sequence[float], b: Sequence[float]) -> VarianceRatio:
    ratio, law = variance(a) / variance(b), scipy.stats.f(len(a) - 1, len(b) - 1)
    return VarianceRatio(ratio, min(1.0, 2 * float(min(law.cdf(ratio), law.sf(ratio)))))


def _rank_test(a: Sequence[float], b: Sequence[float]) -> RankTest:
    level, levels = -math.inf, {}
    for cost in sorted([*a, *b]):  # so that rounding does not rank costs that tie
        level = levels[cost] = level if cost - level <= TIE * cost else cost
    few, many = sorted(([levels[c] for c in costs] for costs in (a, b)), key=len)
    test = scipy.stats.mannwhitneyu(
        [levels[c] for c in a], [levels[c] for c in b], method="asymptotic"
    )
    exact = (len(few) * (len(a) + len(b))) ** 2 <= _EXACT_STEPS
    u, p = float(test.statistic), _exact_p(few, many) if exact else float(test.pvalue)
    return RankTest(u, p, 1 - u / (len(a) * len(b)), exact)


def _exact_p(few: list[float], many: list[float]) -> float:
    """Count the ways to deal the midranks between the two. scipy's exact test ignores ties."""
    size, total = len(few), len(few) + len(many)
    ranks = (2 * scipy.stats.rankdata(few + many)).astype(int)  # doubled, so that they are whole
    if ranks[:size].mean() > total + 1:  # count the nearer tail, which keeps a tiny p accurate
        ranks = 2 * (total + 1) - ranks
    seen = ranks[:size].sum()
    ways = np.zeros((size + 1, seen + 1))  # by the number of ranks dealt, and their sum
    ways[0, 0] = 1
    for rank in ranks[ranks <= seen]:
        for dealt in range(size, 0, -1):
            ways[dealt, rank:] += ways[dealt - 1, : seen + 1 - rank]
    chances = ways[size] / float(math.comb(total, size))
    return float(min(1, 2 * chances.sum(), 2 * (1 - chances[:-1].sum())))
