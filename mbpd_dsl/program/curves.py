"""What no posynomial says: a floor under one variable, as a function of another, its `argument`.

Places and values are logarithms. A curve need not be convex, so a solver must branch on its
argument. `outline` gives points from `low` to `high` whose convex hull holds the curve up.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from mbpd_dsl.model.cost_curve import CostCurve

Outline = tuple[Any, Any]
"""Places that rise, and their values: sequences or arrays."""
_NEAR = 1e-7


def snapped(value: float, exact: Iterable[float]) -> float:
    """Restore a size's last digits after a logarithm, since a steep curve's price hangs on them."""
    return next((each for each in exact if math.isclose(value, each, rel_tol=1e-12)), value)


class Excess(NamedTuple):
    """A curve that is its argument, less a number. It is concave."""

    argument: int
    less: float

    @property
    def rises(self) -> bool:
        return True

    def at(self, place: float) -> float:
        share = self.less * math.exp(min(-place, 700))
        return place + math.log(1 - share) if share < 1 else -math.inf

    def outline(self, low: float, high: float) -> Outline:
        return (low, high), (self.at(low), self.at(high))


class Listed(NamedTuple):
    """A value for each of the argument's places. Between two, it is that of the greater.

    Where they were read off a formula, that is the `graph`.
    """

    argument: int
    places: Sequence[float]
    values: Sequence[float]
    graph: CostCurve | None = None

    @property
    def rises(self) -> bool:
        return all(a <= b for a, b in pairwise(self.values))

    def at(self, place: float) -> float:
        return self.values[min(bisect_left(self.places, place - _NEAR), len(self.places) - 1)]

    def outline(self, low: float, high: float) -> Outline:
        if low == high:
            return (low,), (self.at(low),)
        own = slice(bisect_left(self.places, low - _NEAR), bisect_right(self.places, high + _NEAR))
        return self.places[own], self.values[own]


class Graph(NamedTuple):
    """A formula that rises from the size `least` to `greatest`, and is level beyond them."""

    argument: int
    curve: CostCurve
    least: float
    greatest: float

    @property
    def rises(self) -> bool:
        return True

    def at(self, place: float) -> float:
        size = snapped(math.exp(min(place, 700)), (self.least, self.greatest))
        return math.log(self.curve.formula.at(min(max(size, self.least), self.greatest)))

    def held_at(self, size: float) -> "Graph":
        """Make it level, at the price of just that size."""
        size = min(max(size, self.least), self.greatest)
        return self._replace(least=size, greatest=size)

    def outline(self, low: float, high: float) -> Outline:
        from mbpd_dsl.program.polyline import part_of, polyline  # it needs numpy

        if low == high:
            return (low,), (self.at(low),)
        return part_of(polyline(self.curve, self.least, self.greatest), low, high)


Curve = Excess | Listed | Graph
