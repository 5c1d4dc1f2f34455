"""Cuts that know that units come in whole numbers.

At its greatest size, an item costs `n` times a constant. In logarithms that curve sags between
whole numbers, by 6% between 1 and 2, and the LP settles in the sag. The chord between two
neighbouring values of `n` lies above it, and under the cost of every design once it is tilted:

    cost >= a + (b - a) * (log n - log n_a) / (log n_b - log n_a) - b * log(greatest / actual)

where `a` and `b` are the costs at the two values, and the last ratio is that of one unit's cost.
It holds for every other `n` too, since the chord's slope lies between `a` and `b`.
These gains add up along the line, which those of branching do only in the depth of the tree.

The LP has each cost as a share of the total. For a total under some `ceiling`, the share is at
least `(cost + a * log(ceiling / total)) / ceiling`, with the chord for the cost. So the cuts hold
for every design that is cheaper than the ceiling, and are tightest near it, where nodes are closed.
"""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.program.eliminate import BatchTerm
from mbpd_dsl.program.form import Term

_MOST_COMBINATIONS = 400
_CHORDS = 12  # beyond these, the steps are too close together to sag


class Staircase(NamedTuple):
    """A term of the cost, whose share is number `share` of all. The columns of its `counts` add up
    to one of the `steps`; without them and the objective, its logarithm is at most `top`."""

    share: int
    term: Term
    counts: tuple[int, ...]
    steps: tuple[float, ...]
    top: float


def staircases(
    sums: Sequence[Sequence[BatchTerm]],
    objective: int,
    counts: Mapping[int, Sequence[float]],
    greatest: Callable[[int, float], float],
) -> list[Staircase]:
    """`counts` has the values of each count's column."""
    found = []
    for share, (term, batch) in enumerate(itertools.chain.from_iterable(sums)):
        own = tuple(c for c, slope in term.slopes.items() if c in counts and slope == 1)
        combinations = math.prod(len(counts[c]) for c in own)
        if (
            not batch
            and term.slopes.get(objective) == -1
            and 1 < combinations <= _MOST_COMBINATIONS
        ):
            others = ((c, slope) for c, slope in term.slopes.items() if c not in (*own, objective))
            top = term.constant + sum(itertools.starmap(greatest, others))
            if top < math.inf:
                totals = map(sum, itertools.product(*(counts[c] for c in own)))
                steps = sorted({round(math.exp(total)) for total in totals})
                found.append(
                    Staircase(
                        share,
                        Term(term.constant, term.slopes),
                        own,
                        tuple(map(math.log, steps)),
                        top,
                    )
                )
    return found


class Chords:
    """Those of some staircases, under one ceiling, as rows `matrix @ x <= bound`."""

    def __init__(
        self,
        stairs: Sequence[Staircase],
        objective: int,
        first_share: int,
        width: int,
        ceiling: float,
    ) -> None:
        self._logs, self._counts = np.zeros((2, len(stairs), width))
        for k, each in enumerate(stairs):
            self._logs[k, list(each.term.slopes)] = list(each.term.slopes.values())
            self._counts[k, list(each.counts)] = 1
        self._logs -= self._counts  # what is left is one unit's cost, less the constant
        self._logs[:, objective] = 0
        self._objective, self._shares = objective, np.array([s.share for s in stairs]) + first_share
        steps = np.array([(s.steps + s.steps[-1:] * _CHORDS)[: _CHORDS + 1] for s in stairs])
        tops = np.array([[s.top] for s in stairs])
        costs = np.exp(np.minimum(tops + steps - ceiling, 2))
        rises, self._low, self._high = np.diff(steps), costs[:, :-1], costs[:, 1:]
        self._slopes = (self._high - self._low) / np.maximum(rises, 1e-9)
        reach = tops - np.array([[s.term.constant] for s in stairs])
        bounds = self._slopes * steps[:, :-1] + self._high * reach - self._low * (1 + ceiling)
        is_of_use = (rises > 0) & (self._high < 3) & (self._low > 1e-5)
        self._bounds = np.where(is_of_use, bounds, np.inf)

    def separate(self, x: Array, tolerance: float) -> tuple[Array, Array] | None:
        """For each staircase, the chord that `x` breaks most, if that is by over `tolerance`."""
        sides = self._slopes * (self._counts @ x)[:, None] + self._high * (self._logs @ x)[:, None]
        excess = sides - self._low * x[self._objective] - self._bounds
        if not len(own := np.flatnonzero(excess.max(axis=1) > x[self._shares] + tolerance)):
            return None
        chord = own, excess[own].argmax(axis=1)
        matrix = self._slopes[chord][:, None] * self._counts[own]
        matrix += self._high[chord][:, None] * self._logs[own]
        matrix[:, self._objective] = -self._low[chord]
        matrix[np.arange(len(own)), self._shares[own]] = -1
        return matrix, self._bounds[chord]
