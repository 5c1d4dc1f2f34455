"""Turns the leaves of the tree into checked designs."""

import math
from collections.abc import Sequence

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.bounder import ROUGH, Bounder, Node, children
from mbpd_dsl.exact.branching import Split
from mbpd_dsl.exact.floors import Floor
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.relaxation import Outcome
from mbpd_dsl.exact.repair import Check, feasible_point
from mbpd_dsl.program.form import Point

_REACHES = (0.05, 5e-3, 3e-4)
FINEST_MARGIN = 2e-9


class Designer(Bounder):
    """A bounder that leaves nothing over: it fills the `pool` with the best designs."""

    def __init__(
        self,
        layout: Layout,
        clock: Clock,
        gap: float,
        floors: Sequence[Floor],
        check: Check,
        pool: Pool,
    ) -> None:
        super().__init__(layout, clock, gap, floors)
        self.check, self.pool = check, pool
        self.rejections: dict[bytes, str] = {}
        """For each set of choices whose every design failed the checker, a rule that it broke."""
        self._passed: set[bytes] = set()

    def visit(self, node: Node) -> list[Node]:
        self.want_under(self.pool.worst_value)
        return super().visit(node)

    def resize(self, points: Sequence[Point], margin: float) -> list[Point]:
        """Solve again for the sizes of these designs, to within `margin`; give those that fail."""
        failed = []
        for point in points:
            for reach in _REACHES if self.brancher.continuous.any() else _REACHES[:1]:
                chosen = np.array(self.layout.choices_at(self.pool.like(point)))
                value = self._size(chosen, margin, reach)
            failed += [point] * math.isinf(value)
        return failed

    def _cutoff(self, node: Node) -> float:
        worst = self.worst
        if self.pool.size > 1 and self._has_one_structure(node):
            structure = node.low[self.brancher.is_structure].tolist()
            worst = min(worst, self.pool.value_of(tuple(structure)))
        return worst - self.slack

    def _branch(self, node: Node, split: Split) -> list[Node]:
        if split.late and node.bound + self.lp.shortfalls().sum() < self._cutoff(node) - ROUGH / 10:
            self._size(self._chosen(), self.slack / 10)
        return children(node, split)

    def _settle(self, node: Node) -> list[Node]:
        """Turn the LP's choices into a design, and go on unless that ends the node."""
        point, chosen = self.lp.x[self.brancher.columns], self._chosen()
        value = self._size(chosen, self.slack / 10)
        if node.bound < min(value - self.slack, self._cutoff(node)):
            # Near the edge of feasibility the margin is dearer than the gap: close in further.
            self.lp.restrict(*self._bounds(node.low, node.high))
            solution = self.lp.solve(1e-10, self._cutoff(node))
            node = node._replace(bound=max(node.bound, solution.bound))
            is_solved = solution.outcome is Outcome.SOLVED
            if is_solved and (split := self.brancher.choose(self.lp, self.slack / 4)):
                return children(node, split)
            for margin in (FINEST_MARGIN, 0.0):
                if node.bound < value - self.slack:
                    value = min(value, self._size(chosen, margin, _REACHES[-1]))
        wants_more = math.isinf(value) or (self.pool.size > 1 and not self._has_one_structure(node))
        if (
            wants_more
            and node.bound < self._cutoff(node)
            and (split := self.brancher.any_split(point, node.low, node.high))
        ):
            return children(node, split)
        return self._close(node.bound)

    def _chosen(self) -> Array:
        return self.brancher.ceiling(self.lp.x[self.brancher.columns])

    def _size(self, chosen: Array, margin: float, reach: float = _REACHES[0]) -> float:
        """Offer the best design with these choices to the pool, and give its value.

        Those that are continuous may move by `reach`, over which a curve is nearly straight.
        """
        loose = self.brancher.continuous
        low = np.where(loose, np.maximum(chosen - reach, self.root.low), chosen)
        high = np.where(loose, np.minimum(chosen + reach, self.root.high), chosen)
        point, fault = feasible_point(self.lp, self.check, *self._bounds(low, high), margin)
        if point is None:
            if fault and chosen.tobytes() not in self._passed:
                self.rejections.setdefault(chosen.tobytes(), fault)
            return math.inf
        self._passed.add(chosen.tobytes())
        self.rejections.pop(chosen.tobytes(), None)
        self.pool.offer(point)
        self.want_under(self.pool.worst_value)
        return point[self.layout.program.objective]

    def _has_one_structure(self, node: Node) -> bool:
        return bool((node.low == node.high)[self.brancher.is_structure].all())


class Sketcher(Designer):
    """For a folded program, whose LP is quick but may be too steep to close in on a design. It
    leaves over each node that its first design does not end."""

    def _settle(self, node: Node) -> list[Node]:
        value = self._size(self._chosen(), self.slack / 10)
        if self.pool.size == 1 and node.bound >= value - self.slack:
            return self._close(node.bound)
        return self._leave(node)
