"""Branch and cut. Objectives and bounds are logarithms throughout."""

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mbpd_dsl.clock import Clock, Progress
from mbpd_dsl.exact.branching import STEP, Brancher, Split
from mbpd_dsl.exact.cuts import Array
from mbpd_dsl.exact.floors import Floor, floor_at
from mbpd_dsl.exact.layout import REACH, Layout
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.relaxation import Outcome, Relaxation, Solution
from mbpd_dsl.exact.repair import Check, feasible_point
from mbpd_dsl.program.form import WORKABLE
from mbpd_dsl.program.tallies import propagate

# Cuts at a node need only be good enough to choose a branch: a bound is valid at any accuracy.
_ROUGH, _ROUGH_ROUNDS = 1e-3, 3
_DIVE = 60  # nodes searched depth first, before the search moves to the lowest bound
_WINDOW = 4  # stages that are freed at once, to look for a better design near the best
_MOST_FAILURES = 50
_REACHES = (0.05, 5e-3, 3e-4)
FINEST_MARGIN = 2e-9


class Node(NamedTuple):
    """The bounds of each choice, and the parent's bound with the split that led here."""

    bound: float
    low: Array
    high: Array
    split: Split | None = None
    side: int = 0


class Tree:
    """Fills `pool` with the best designs. `bound` is valid whenever the search stops."""

    def __init__(
        self,
        layout: Layout,
        check: Check,
        pool: Pool,
        clock: Clock,
        gap: float,
        floors: Sequence[Floor] = (),
    ) -> None:
        self.layout, self.check, self.pool, self.clock = layout, check, pool, clock
        self.lp = Relaxation(layout, clock)
        self.brancher = Brancher(layout)
        self.nodes = self.failures = 0
        self.rejections: dict[bytes, str] = {}
        """For each set of choices whose every design failed the checker, a rule that it broke."""
        self._passed: set[bytes] = set()
        self._slack = -math.log1p(-0.98 * gap)
        self._closed = math.inf  # the lowest bound of any node that was not searched further
        self._lower, self._upper = self.lp.lower.copy(), self.lp.upper.copy()
        column = layout.column.__getitem__
        self._floors = [Floor(column(n), (*map(column, gates),), v) for n, gates, v in floors]
        columns = self.brancher.columns
        self._root = Node(-math.inf, self._lower[columns], self._upper[columns])
        self._order = itertools.count()
        self._open = [(-math.inf, next(self._order), self._root)]

    @property
    def bound(self) -> float:
        """It owes nothing to the designs found, so each of them is a test of it."""
        return min(self._closed, self._open[0][0] if self._open else math.inf)

    @property
    def is_finished(self) -> bool:
        return not self._open and not self.stopped

    @property
    def stopped(self) -> bool:
        return self.clock.expired or (not self.pool.best and len(self.rejections) >= _MOST_FAILURES)

    def search(self, most: float = math.inf) -> None:
        """Dive from the open node of the lowest bound, until none is left or the time is up; or
        until it has a design, and has visited the `most` nodes."""
        windows_tried, tried_on, stages = 0, math.inf, self.layout.shape[1]
        starts = itertools.cycle(range(-2, stages - 2, 2) or [0])
        self._open.clear()
        self._keep(self._visit(self._root))  # even with no time left, so that there is a bound
        while self._open and not self.stopped and (self.nodes < most or not self.pool.best):
            self._keep(self._dive(heapq.heappop(self._open)[2]))
            self.clock.report(self._progress)
            if self.pool.best_value < tried_on - 1e-4:
                windows_tried, tried_on = 0, self.pool.best_value
            is_long = stages > _WINDOW + 1 and self.nodes > 3 * _DIVE
            if self._open and is_long and 2 * windows_tried < stages:
                windows_tried += 1
                self._search_window(next(starts))

    def _keep(self, nodes: list[Node]) -> None:
        for node in nodes:
            heapq.heappush(self._open, (node.bound, -next(self._order), node))

    def _progress(self) -> Progress:
        best, bound = self.pool.best_value, min(self.bound, self.pool.best_value, WORKABLE)
        return Progress("exact", None, math.exp(best) if best < WORKABLE else None, math.exp(bound))

    def _dive(self, start: Node) -> list[Node]:
        """Search depth first for a while, and give the nodes that are left."""
        stack, end = [start], self.nodes + _DIVE
        while stack and not self.stopped and (self.nodes < end or not self.pool.best):
            stack += self._visit(stack.pop())
        return stack

    def _search_window(self, first: int) -> None:
        """Look for a better design that differs from the best in a few neighbouring stages."""
        if self.pool.best:
            held = self.layout.choices_at(self.pool.best)
            offset = self.brancher.stages - first
            is_local = self.brancher.is_structure | self.brancher.is_gate
            free = ((offset >= 0) & (offset < _WINDOW)) | ~is_local
            low, high = np.where(free, self._root.low, held), np.where(free, self._root.high, held)
            closed = self._closed
            self._dive(Node(-math.inf, low, high))
            self._closed = closed  # these nodes are still covered by the open ones

    def _visit(self, node: Node) -> list[Node]:
        """Solve a node. Gives its children, the one to take first at the end."""
        is_root, (lower, upper) = node is self._root, self._bounds(node.low, node.high)
        if self.layout.groups:
            ends = lower.tolist(), upper.tolist()
            if not propagate(self.layout.groups, *ends):
                return []
            lower, upper = map(np.array, ends)
            for floor in self._floors:
                lower[floor.variable] = min(max(floor_at(floor, *ends), -REACH), REACH)
            node = node._replace(
                low=lower[self.brancher.columns], high=upper[self.brancher.columns]
            )
        cutoff = self._cutoff(node)
        if node.bound >= cutoff:
            return self._close(node.bound)
        self.nodes += 1
        self.lp.restrict(lower, upper)
        solution = self.lp.solve(_ROUGH, cutoff, _ROUGH_ROUNDS if node.split else 200)
        if node.split and solution.outcome is not Outcome.FAILED:
            gain = min(solution.bound, cutoff) - node.bound
            self.brancher.learn(node.split, node.side, min(gain, 0.3))
        if is_root and solution.outcome is Outcome.SOLVED:
            objective = self.layout.objective  # a floor that outlasts the cuts
            self._lower[objective] = max(self._lower[objective], solution.bound - 1)
        bound = node.bound
        for tolerance in (_ROUGH / 30, self._slack / 10, None):
            bound = max(bound, solution.bound)
            if bound >= cutoff:
                return self._close(bound)
            if solution.outcome is Outcome.FAILED:
                return self._after_failure(node, bound)
            if split := self._choose():
                narrowed = self._narrow(node, solution, cutoff)
                self.lp.drop_idle_cuts()
                if split.late and bound + self.lp.shortfalls().sum() < cutoff - _ROUGH / 10:
                    self._size(self._chosen(), self._slack / 10)
                return self._children(narrowed, split, bound)
            if tolerance:
                solution = self.lp.solve(tolerance, cutoff)
        return self._settle(node, bound)

    def _choose(self) -> Split | None:
        return self.brancher.choose(self.lp, self._slack / 4)

    def _chosen(self) -> Array:
        return self.brancher.ceiling(self.lp.x[self.brancher.columns])

    def _cutoff(self, node: Node) -> float:
        """A node with this bound cannot hold a design that the pool wants, to within the gap."""
        worst = self.pool.worst_value
        if self.pool.size > 1 and self._has_one_structure(node):
            structure = node.low[self.brancher.is_structure].tolist()
            worst = min(worst, self.pool.value_of(tuple(structure)))
        return worst - self._slack

    def _settle(self, node: Node, bound: float) -> list[Node]:
        """The LP has made every choice. Turn it into a design, and go on unless that ends it."""
        point = self.lp.x[self.brancher.columns]
        chosen = self._chosen()
        value = self._size(chosen, self._slack / 10)
        if bound < min(value - self._slack, self._cutoff(node)):
            # Near the edge of feasibility the margin is dearer than the gap: close in further.
            lower, upper = self._bounds(node.low, node.high)
            self.lp.restrict(lower, upper)
            solution = self.lp.solve(1e-10, self._cutoff(node))
            bound = max(bound, solution.bound)
            if solution.outcome is Outcome.SOLVED and (split := self._choose()):
                return self._children(node, split, bound)
            for margin in (FINEST_MARGIN, 0.0):
                if bound < value - self._slack:
                    value = min(value, self._size(chosen, margin, _REACHES[-1]))
        wants_more = math.isinf(value) or (self.pool.size > 1 and not self._has_one_structure(node))
        if (
            wants_more
            and bound < self._cutoff(node)
            and (split := self.brancher.any_split(point, node.low, node.high))
        ):
            return self._children(node, split, bound)
        return self._close(bound)

    def _size(self, chosen: Array, margin: float, reach: float = _REACHES[0]) -> float:
        """Offer the best design with these choices to the pool, and give its value.

        Those that are continuous may move by `reach`, over which a curve is nearly straight.
        """
        loose = self.brancher.continuous
        low = np.where(loose, np.maximum(chosen - reach, self._root.low), chosen)
        high = np.where(loose, np.minimum(chosen + reach, self._root.high), chosen)
        point, fault = feasible_point(self.lp, self.check, *self._bounds(low, high), margin)
        if point is None:
            if fault and chosen.tobytes() not in self._passed:
                self.rejections.setdefault(chosen.tobytes(), fault)
            return math.inf
        self._passed.add(chosen.tobytes())
        self.rejections.pop(chosen.tobytes(), None)
        self.pool.offer(point)
        return point[self.layout.program.objective]

    def _has_one_structure(self, node: Node) -> bool:
        return bool((node.low == node.high)[self.brancher.is_structure].all())

    def _after_failure(self, node: Node, bound: float) -> list[Node]:
        """A failed LP proves nothing. Split the node; or keep its bound, which leaves a gap."""
        self.failures += 1
        split = self.brancher.any_split(node.low, node.low, node.high)
        if split and self.failures < _MOST_FAILURES:
            return self._children(node, split, bound)
        return self._close(bound)

    def _narrow(self, node: Node, solution: Solution, cutoff: float) -> Node:
        """Rule out the values whose reduced cost alone takes the bound past the pool's worst."""
        if math.isinf(cutoff):
            return node
        slopes = self.lp.reduced_costs()[self.brancher.columns]
        room = (cutoff + self._slack - solution.bound) / np.maximum(np.abs(slopes), 1e-12)
        high = np.minimum(node.high, self.brancher.floor(node.low + room))
        low = np.maximum(node.low, self.brancher.ceiling(node.high - room))
        low = np.where(slopes < -1e-8, low, node.low)
        high = np.where(slopes > 1e-8, high, node.high)
        if (narrowed := (low > node.low) | (high < node.high)).any():
            above, below = self.brancher.ceiling(high + STEP), self.brancher.floor(low - STEP)
            rises = slopes * np.where(slopes > 0, above - node.low, below - node.high)
            self._close(solution.bound + rises[narrowed].min())
        return Node(node.bound, low, high)

    def _children(self, node: Node, split: Split, bound: float) -> list[Node]:
        high, low = node.high.copy(), node.low.copy()
        high[split.choice], low[split.choice] = split.below, split.above
        children = [Node(bound, node.low, high, split, 0), Node(bound, low, node.high, split, 1)]
        if split.gains[0] <= split.gains[1]:
            children.reverse()
        return [c for c in children if c.low[split.choice] <= c.high[split.choice]]

    def _close(self, bound: float) -> list[Node]:
        self._closed = min(self._closed, bound)
        return []

    def _bounds(self, low: Array, high: Array) -> tuple[Array, Array]:
        lower, upper = self._lower.copy(), self._upper.copy()
        lower[self.brancher.columns], upper[self.brancher.columns] = low, high
        return lower, upper

    def resize(self, margin: float) -> None:
        """Solve again for the sizes of each design in the pool, to within `margin`."""
        for reach in _REACHES if self.brancher.continuous.any() else _REACHES[:1]:
            for point in self.pool.points:
                self._size(np.array(self.layout.choices_at(point)), margin, reach)
