"""Straight lines under each curve. Unlike cuts, they hold only over one node's range of the
argument, so each keeps its row of the LP and moves from node to node."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.program.curves import Curve, Excess

_LINES = 8  # for a curve that may be convex in places
_FLAT, _STEEP = 1e-8, 1e6  # the LP drops a flatter slope, and cannot work with a steeper one


class Line(NamedTuple):
    """The row `slope * x[argument] - x[column] <= bound`."""

    row: int
    argument: int
    slope: float
    bound: float


class Envelope:
    """The lines under one curve. Any slope gives a valid line, once it is lowered to touch."""

    def __init__(self, column: int, curve: Curve, floor: float, first_row: int) -> None:
        self.column, self.curve, self._floor = column, curve, floor
        self.rows = range(first_row, first_row + (1 if isinstance(curve, Excess) else _LINES))
        self._slopes, self._bounds = np.zeros((2, len(self.rows)))
        self._last_used, self._turn = np.zeros(len(self.rows)), 0
        self._span: tuple[float, float] | None = None

    def move(self, lower: Array, upper: Array) -> Iterator[Line]:
        """The lines for a new range of the argument. The first runs parallel to the chord."""
        span = lower[self.curve.argument], upper[self.curve.argument]
        if span != self._span:
            self._span, (places, values) = span, self.curve.outline(*span)
            self._places, self._values = np.asarray(places), np.maximum(values, self._floor)
            self._slopes[0] = self._slope(0, -1) if span[0] < span[1] else 1.0
            self._bounds = (self._slopes[:, None] * self._places - self._values).max(axis=1)
            yield from map(self._line, range(len(self.rows)))

    def separate(self, x: Array, tolerance: float) -> Line | None:
        """A line that cuts the point off, in place of the one that has been slack for longest."""
        if len(self.rows) == 1 or len(self._places) < 3:
            return None
        place, value = x[self.curve.argument], x[self.column]
        self._turn += 1
        self._last_used[self._slopes * place - self._bounds > value - 1e-9] = self._turn
        if np.interp(place, self._places, self._values) <= value + tolerance:
            return None
        slope = self._hull_slope(place)
        bound = float((slope * self._places - self._values).max())
        if slope * place - bound <= value + tolerance:
            return None
        k = 1 + int(self._last_used[1:].argmin())
        self._slopes[k], self._bounds[k], self._last_used[k] = slope, bound, self._turn
        return self._line(k)

    def _hull_slope(self, place: float) -> float:
        """A chord across the place moves an end to the point furthest under it, until none is."""
        places, values, left, right = self._places, self._values, 0, len(self._places) - 1
        for _ in range(100):
            slope = self._slope(left, right)
            heights = values - slope * places
            lowest = int(heights.argmin())
            if heights[lowest] > min(heights[left], heights[right]) - 1e-12:
                break
            left, right = (lowest, right) if places[lowest] <= place else (left, lowest)
            if left == right:
                break
        return slope

    def _slope(self, left: int, right: int) -> float:
        run = self._places[right] - self._places[left]
        slope = float((self._values[right] - self._values[left]) / run) if run else 0.0
        return min(max(slope, -_STEEP), _STEEP) if abs(slope) > _FLAT else 0.0

    def _line(self, k: int) -> Line:
        return Line(self.rows[k], self.curve.argument, self._slopes[k], self._bounds[k])


def envelopes_of(layout: Layout) -> list[Envelope]:
    """Their rows are the LP's first."""
    found: list[Envelope] = []
    for column, curve in layout.curves.items():
        first_row = found[-1].rows.stop if found else 0
        found.append(Envelope(column, curve, layout.lower[column], first_row))
    return found
