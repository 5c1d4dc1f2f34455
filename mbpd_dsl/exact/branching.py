"""Chooses the column to branch on, from what branching on each has gained so far."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.relaxation import Relaxation

_WHOLE = 1e-7  # how near a value counts as that value
STEP = 3 * _WHOLE
"""From one value of a choice, just far enough toward the next."""
_NEAR = {-2: 1, -1: 2, 0: 4, 1: 8, 2: 16}  # a bit for each tank, by its distance from a stage
_PATTERNS, _LEVELS = 32, 8
_COUNTABLE = 36.0  # the logarithm past which every float is a whole number
_WIDE, _BACK = math.log(2), math.log(1.5)
_EDGE = 0.15  # the least share of a continuous range that a split leaves on each side
_CURVATURE = 1.4  # a gain grows with this power of the step
_GREATEST_GAIN = 0.3
_PROBES, _RELIABLE = 6, 3  # so many of the best splits are probed, until tried so many times


class Split(NamedTuple):
    """The discrete column number `choice` is at most `below`, or at least `above`.

    `steps` is how far the LP's point must move for each, and `gains` the rise that we expect.
    It is `late` if every discrete choice is made.
    """

    choice: int
    below: float
    above: float
    steps: tuple[float, ...] = (0.0, 0.0)
    gains: tuple[float, ...] = (0.0, 0.0)
    context: int = 0
    late: bool = False


Probe = Callable[[Split], None]


class Brancher:
    """Pseudo-costs, kept apart by context: the tanks that stand nearby, and the value branched at.

    What a unit count is worth depends on how many stages share its batches.
    """

    def __init__(self, layout: Layout) -> None:
        choices, links, count = layout.choices, layout.links, len(layout.choices)
        self.columns = np.array([choice.column for choice in choices], dtype=np.intp)
        self.stages = np.array([choice.stage for choice in choices], dtype=np.intp)
        self.is_structure = np.array([choice.is_structure for choice in choices], dtype=bool)
        width = 1 + max((len(choice.values) for choice in choices), default=1)
        padded = [c.values + c.values[-1:] * (width - len(c.values)) for c in choices]
        self._values = np.array(padded).reshape(count, width)
        self.is_gate = np.array([choice.role == "gate" for choice in choices], dtype=bool)
        self._gates = np.array([-1 if c.gate is None else c.gate for c in choices], dtype=np.intp)
        exclusive = {c for group in layout.groups if group.most is None for c in group.gates}
        self._one_of = np.array([choice.column in exclusive for choice in choices], dtype=bool)
        self._any_one_of = bool(exclusive)
        self._tanks = np.array([link.gate for link in links], dtype=np.intp)
        near = [[_NEAR.get(link.stage - c.stage, 0) for link in links] for c in choices]
        self._near = np.array(near, dtype=float).reshape(count, len(links))
        self._index = np.arange(count)
        self._follows = np.array([bool(choice.parts) for choice in choices], dtype=bool)
        self._whole = np.flatnonzero([choice.whole for choice in choices])
        self.continuous = np.array([choice.continuous for choice in choices], dtype=bool)
        self._any_continuous = bool(self.continuous.any())
        number = {choice.column: k for k, choice in enumerate(choices)}
        self._curves = [
            (number[curve.argument], column, curve)
            for column, curve in layout.curves.items()
            if curve.argument in number and not self.continuous[number[curve.argument]]
        ]
        self.is_thorough = False
        """Whether it probes, and splits on products of counts. Both pay only in a large tree."""
        # Sums of gains and their number, by side, choice and context. The last context is "any".
        self._gained, self._tried = np.zeros((2, 2, count, _PATTERNS * _LEVELS + 1))

    def _level(self, point: Array) -> np.ndarray:
        return np.maximum(np.add.reduce(self._values <= point[:, None] + _WHOLE, axis=1) - 1, 0)

    def floor(self, point: Array) -> Array:
        """The greatest value of each choice at or below the point, or else its least."""
        listed = self._values[self._index, self._level(point)]
        return self._with_whole(listed, point, np.floor, _WHOLE)

    def ceiling(self, point: Array) -> Array:
        """The least value of each choice at or above the point, or else its greatest."""
        level = np.add.reduce(self._values[:, :-1] < point[:, None] - _WHOLE, axis=1)
        return self._with_whole(self._values[self._index, level], point, np.ceil, -_WHOLE)

    def _with_whole(self, values: Array, point: Array, rounding: np.ufunc, lean: float) -> Array:
        if len(whole := self._whole):
            own = np.clip(point[whole], self._values[whole, 0], self._values[whole, 1])
            rounded = np.log(rounding(np.exp(np.minimum(own + lean, _COUNTABLE))))
            values[whole] = np.where(own < _COUNTABLE, rounded, own)
        if self._any_continuous:
            values[self.continuous] = np.clip(point, *self._values[:, :2].T)[self.continuous]
        return values

    def choose(self, lp: Relaxation, enough: float, probe: Probe | None = None) -> Split | None:
        """The most promising choice that the LP has not settled. Options come first.

        Curves are settled once the objective owes less than `enough` to lying under them.
        A `probe` is given the likely splits of which nothing is known yet, and may change `lp`.
        """
        may_probe = self.is_thorough and not self._any_continuous
        split = self._discrete(lp, probe if may_probe else None)
        if not self._any_continuous or (split and self.is_gate[split.choice]):
            return split
        low, high, point = lp.lower[self.columns], lp.upper[self.columns], lp.x[self.columns]
        owed = lp.shortfalls()[self.columns] * (self.continuous & (high - low > _WHOLE))
        k = int(owed.argmax())
        if owed.sum() < enough or (split and math.prod(split.gains) > owed[k] ** 2):
            return split
        edge = _EDGE * (high[k] - low[k])
        cut = min(max(point[k], low[k] + edge), high[k] - edge)
        return Split(k, cut, cut, gains=(point[k] - cut, 0.0), late=split is None)

    def _discrete(self, lp: Relaxation, probe: Probe | None) -> Split | None:
        x, lower, upper = lp.x, lp.lower, lp.upper
        point, low = x[self.columns], lower[self.columns]
        level = self._level(point)
        below = self._with_whole(self._values[self._index, level], point, np.floor, _WHOLE)
        above = self.ceiling(point)
        # A gate that is used but not yet open has not been paid for, even at 1.
        counts = (self._gates < 0) | (lower[self._gates] > 0.5)
        used = (point > _WHOLE) | (self._one_of & (upper[self.columns] > 0.5))
        gates = self.is_gate & (low < 0.5) & used & counts
        if self._any_one_of and (first := gates & self._one_of).any():
            unsettled = options if (options := first & self.is_structure).any() else gates
        else:
            if under := self._under_curves(x):
                if not gates.any() and (split := self._shorten_chord(point, low, under)):
                    return split
                below[under] = self.floor(above - STEP)[under]
            unsettled = np.where(self.is_gate, gates, (below < above) & counts)
            if not self.is_thorough:
                unsettled &= ~self._follows
            if not unsettled.any():
                return None
        below[self.is_gate], above[self.is_gate], level[self.is_gate] = 0, 1, 0
        steps = np.array([point - below, above - point])
        steps[0, self._one_of] = steps[1, self.is_gate] = 1
        steps = np.maximum(steps, 0) ** _CURVATURE
        context = (self._near @ lower[self._tanks]).astype(np.intp)
        context += _PATTERNS * np.minimum(level, _LEVELS - 1)

        def ranked(most: int) -> list[Split]:
            gains = steps * self._rates(context)
            scores = np.maximum(gains, 1e-7).prod(axis=0) * unsettled
            return [
                Split(k, below[k], above[k], tuple(steps[:, k]), tuple(gains[:, k]), context[k])
                for k in np.argsort(-scores)[:most].tolist()
                if unsettled[k]
            ]

        if probe and (new := unsettled & (self._tried[:, :, -1].min(axis=0) < _RELIABLE)).any():
            for split in ranked(_PROBES):
                if new[split.choice]:
                    probe(split)
        return ranked(1)[0]

    def _under_curves(self, x: Array) -> list[int]:
        """The choices whose curve lies above `x`, the furthest first."""
        gaps = [(x[column] - c.at(x[c.argument]), k) for k, column, c in self._curves]
        return [k for gap, k in sorted(gaps) if gap < -_WHOLE]

    def _shorten_chord(self, point: Array, low: Array, choices: list[int]) -> Split | None:
        """A chord from far below is steep. Split at the point, the LP would only slide down it a
        step at a time; so the split is well below the point."""
        for k in choices:
            if k in self._whole and point[k] - low[k] > _WIDE:
                below = self.floor(point - _BACK)
                return Split(k, below[k], self.ceiling(below + STEP)[k], gains=(1.0, 0.0))
        return None

    def _rates(self, context: np.ndarray) -> Array:
        """The gain for a unit step. With little experience, it leans on a wider average."""
        gained, tried = self._gained[:, :, -1], self._tried[:, :, -1]
        overall = (gained.sum() + 1e-3) / (tried.sum() + 0.1)
        own = (gained + 0.1 * overall) / (tried + 0.1)
        here = slice(None), self._index, context
        return (self._gained[here] + own) / (self._tried[here] + 1)

    def any_split(self, point: Array, low: Array, high: Array) -> Split | None:
        """A split, next to `point`, of an open discrete choice: of the structure if any is."""
        if not (is_open := (low < high) & ~self.continuous & ~self._follows).any():
            return None
        k = int((is_open * (1 + self.is_structure)).argmax())
        below = self.floor(np.minimum(point, high - STEP))
        above = self.ceiling(below + STEP)
        return Split(k, below[k], above[k]) if low[k] <= below[k] < above[k] else None

    def learn(self, split: Split, side: int, gain: float, at_least: bool) -> None:
        """An LP that was cut off shows only what the gain is `at_least`."""
        least = min(1e-3, (split.above - split.below) / 100) ** _CURVATURE
        if split.steps[side] > least and not math.isnan(gain):
            gain = min(max(gain, split.gains[side] if at_least else 0.0), _GREATEST_GAIN)
            for context in (split.context, -1):
                self._gained[side, split.choice, context] += gain / split.steps[side]
                self._tried[side, split.choice, context] += 1
