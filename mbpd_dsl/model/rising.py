"""Finds where a cost curve is positive and does not fall. It bounds the curve, and samples none."""

from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.intervals import enclose, halved

Verdict = Literal["rises", "falls", "not positive", "no value", "undecided"]

LEAST, MOST = 1e-100, 1e100
_ROUNDING = 1e-12  # a fall by this share of the price, over one range, is rounding
_NARROW = 1e-9  # in logarithms
_MOST_RANGES = 50_000


class SizeRange(NamedTuple):
    low: float
    high: float
    verdict: Verdict


def size_ranges(curve: CostCurve, low: float, high: float) -> list[SizeRange]:
    """The sizes from `low` to `high`, in order, cut wherever the verdict changes."""
    lows, highs = np.array([low], dtype=float), np.array([high], dtype=float)
    found: list[tuple[float, float, Verdict]] = []
    while len(lows):
        verdicts = _verdicts(curve, lows, highs)
        last = len(lows) > _MOST_RANGES
        done = (verdicts != "undecided") | (highs < lows * (1 + _NARROW)) | last
        found += zip(
            lows[done].tolist(), highs[done].tolist(), verdicts[done].tolist(), strict=True
        )
        lows, highs = halved(lows[~done], highs[~done])
    runs = (list(run) for _, run in groupby(sorted(found), key=lambda each: each[2]))
    return [SizeRange(run[0][0], run[-1][1], run[0][2]) for run in runs]


def rises(curve: CostCurve, low: float, high: float) -> bool:
    return all(each.verdict == "rises" for each in size_ranges(curve, low, high))


@np.errstate(all="ignore")
def _verdicts(curve: CostCurve, lows: Array, highs: Array) -> np.ndarray:
    """The `Verdict` on each range."""
    least, most = enclose(curve.formula, lows, highs)
    flattest, steepest = enclose(curve.elasticity, lows, highs)
    width = np.log(highs / lows)
    first, last = (enclose(curve.formula, ends, ends)[0] for ends in (lows, highs))
    priced = (least >= LEAST) & (most <= MOST)
    # At a point with no slope, as the tip of a square root has none, the two ends decide.
    level = (flattest * width >= -_ROUNDING) | (
        (width < _NARROW) & (last >= first * (1 - _ROUNDING))
    )
    lost = ~(np.abs(first) <= MOST) & ~(np.abs(last) <= MOST) & (width < 0.01)
    cases = [priced & level, priced & (steepest < 0), most < LEAST, lost]
    return np.select(cases, ["rises", "falls", "not positive", "no value"], "undecided")
