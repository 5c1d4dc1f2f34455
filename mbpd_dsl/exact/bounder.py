"""Bounds a node of the tree, and splits it. Objectives and bounds are logarithms throughout."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.branching import STEP, Brancher, Split
from mbpd_dsl.exact.floors import Floor, floor_at
from mbpd_dsl.exact.layout import REACH, Layout
from mbpd_dsl.exact.relaxation import Mark, Outcome, Relaxation, Solution
from mbpd_dsl.program.tallies import propagate

# Cuts at a node need only be good enough to choose a branch: a bound is valid at any accuracy.
ROUGH, _ROUGH_ROUNDS = 1e-3, 3
MOST_FAILURES = 50
_HEADROOM = 1e-3  # of the LP's ceiling over the designs found, so that they still test the bound
_WORTH_PROBING = 0.015  # the least gap at a node


class Node(NamedTuple):
    """The bounds of each choice, and the parent's bound with the split that led here."""

    bound: float
    low: Array
    high: Array
    split: Split | None = None
    side: int = 0


class Account(NamedTuple):
    """`closed` is the lowest bound of any node that was not searched further. `failures` counts
    the LPs with no verdict, and `refused` the cuts that the LP solver would not take."""

    closed: float = math.inf
    nodes: int = 0
    failures: int = 0
    refused: int = 0


class Bounder:
    """It makes no designs: a node that may hold a better one goes to `leaves`."""

    def __init__(self, layout: Layout, clock: Clock, gap: float, floors: Sequence[Floor]) -> None:
        self.layout, self.gap, self.floors = layout, gap, floors
        self.lp, self.brancher = Relaxation(layout, clock), Brancher(layout)
        self.slack = -math.log1p(-0.98 * gap)
        self.worst = self.closed = math.inf
        """`worst` is what a design must beat."""
        self.nodes = self.failures = 0
        self.leaves: list[Node] = []
        self._trail: list[tuple[Split, Mark]] = []
        self._lower, self._upper = self.lp.lower.copy(), self.lp.upper.copy()
        column = layout.column.__getitem__
        self._floors = [Floor(column(n), (*map(column, gates),), v) for n, gates, v in floors]
        columns = self.brancher.columns
        self.root = Node(-math.inf, self._lower[columns], self._upper[columns])

    @property
    def account(self) -> Account:
        closed = min(self.closed, self.lp.ceiling)
        return Account(closed, self.nodes, self.failures, self.lp.refused)

    def want_under(self, worst: float) -> None:
        if worst < self.worst:
            self.worst = worst
            self.lp.lower_ceiling(worst + _HEADROOM)

    def visit(self, node: Node) -> list[Node]:
        """Solve a node. Gives its children, the one to take first at the end."""
        is_root = node is self.root
        if not (ends := self._propagated(node)):
            return []
        if self.layout.groups:
            node = node._replace(
                low=ends[0][self.brancher.columns], high=ends[1][self.brancher.columns]
            )
        cutoff = self._cutoff(node)
        if node.bound >= cutoff:
            return self._close(node.bound)
        self._go_back(node)
        solution = self._solve(node, ends, cutoff)
        if is_root and solution.outcome is Outcome.SOLVED:
            objective = self.layout.objective  # a floor that outlasts the cuts
            self._lower[objective] = max(self._lower[objective], solution.bound - 1)
        bound = node.bound
        for tolerance in (ROUGH / 30, self.slack / 10, None):
            bound = max(bound, solution.bound)
            if bound >= cutoff:
                return self._close(bound)
            if solution.outcome is Outcome.FAILED:
                return self._after_failure(node, bound)
            slopes, is_wide = self.lp.reduced_costs(), _WORTH_PROBING < cutoff - bound < math.inf
            probe = partial(self._probe, node._replace(bound=bound), cutoff) if is_wide else None
            if split := self.brancher.choose(self.lp, self.slack / 4, probe):
                self.lp.drop_idle_cuts()
                self._trail.append((split, self.lp.mark()))
                narrowed = self._narrow(node, solution.bound, slopes, cutoff)
                return self._branch(narrowed._replace(bound=bound), split)
            if tolerance:
                solution = self.lp.solve(tolerance, cutoff)
        return self._settle(node._replace(bound=bound))

    def _propagated(self, node: Node) -> tuple[Array, Array] | None:
        """The bounds of all columns, with what follows from the gates; None if they conflict."""
        lower, upper = self._bounds(node.low, node.high)
        if self.layout.groups:
            ends = lower.tolist(), upper.tolist()
            if not propagate(self.layout.groups, *ends):
                return None
            lower, upper = map(np.array, ends)
            for floor in self._floors:
                lower[floor.variable] = min(max(floor_at(floor, *ends), -REACH), REACH)
        return lower, upper

    def _go_back(self, node: Node) -> None:
        """From its parent's basis, a node takes far fewer pivots than from a cousin's."""
        while self._trail and self._trail[-1][0] is not node.split:
            self._trail.pop()
        if self._trail:
            self.lp.resume(self._trail[-1][1])

    def _solve(self, node: Node, ends: tuple[Array, Array], cutoff: float) -> Solution:
        self.nodes += 1
        self.lp.restrict(*ends)
        solution = self.lp.solve(ROUGH, cutoff, _ROUGH_ROUNDS if node.split else 200)
        if node.split and solution.outcome is not Outcome.FAILED:
            gain = min(solution.bound, cutoff) - node.bound
            self.brancher.learn(node.split, node.side, gain, solution.bound >= cutoff)
        return solution

    def _probe(self, node: Node, cutoff: float, split: Split) -> None:
        """Try both sides of a split, only to learn what it gains."""
        for child in children(node, split):
            if ends := self._propagated(child):
                self._solve(child, ends, cutoff)

    def _cutoff(self, node: Node) -> float:
        """A node with this bound cannot hold a design that is wanted, to within the gap."""
        return self.worst - self.slack

    def _branch(self, node: Node, split: Split) -> list[Node]:
        return self._settle(node) if split.late else children(node, split)

    def _settle(self, node: Node) -> list[Node]:
        """The LP has made every discrete choice."""
        return self._leave(node)

    def _leave(self, node: Node) -> list[Node]:
        self.leaves.append(node._replace(split=None))
        return []

    def _after_failure(self, node: Node, bound: float) -> list[Node]:
        """A failed LP proves nothing. Split the node; or keep its bound, which leaves a gap."""
        self.failures += 1
        split = self.brancher.any_split(node.low, node.low, node.high)
        if split and self.failures < MOST_FAILURES:
            return children(node._replace(bound=bound), split)
        return self._close(bound)

    def _narrow(self, node: Node, bound: float, slopes: Array, cutoff: float) -> Node:
        """Rule out the values whose reduced cost alone takes the LP's bound past the worst."""
        slopes, room = slopes[self.brancher.columns], cutoff + self.slack - bound
        if not (np.abs(slopes) * (node.high - node.low) > room).any():
            return node
        steps = room / np.maximum(np.abs(slopes), 1e-12)
        high = np.minimum(node.high, self.brancher.floor(node.low + steps))
        low = np.maximum(node.low, self.brancher.ceiling(node.high - steps))
        low = np.where(slopes < -1e-8, low, node.low)
        high = np.where(slopes > 1e-8, high, node.high)
        if (narrowed := (low > node.low) | (high < node.high)).any():
            above, below = self.brancher.ceiling(high + STEP), self.brancher.floor(low - STEP)
            rises = slopes * np.where(slopes > 0, above - node.low, below - node.high)
            self._close(bound + rises[narrowed].min())
        return Node(node.bound, low, high)

    def _close(self, bound: float) -> list[Node]:
        self.closed = min(self.closed, bound)
        return []

    def _bounds(self, low: Array, high: Array) -> tuple[Array, Array]:
        lower, upper = self._lower.copy(), self._upper.copy()
        lower[self.brancher.columns], upper[self.brancher.columns] = low, high
        return lower, upper


def children(node: Node, split: Split) -> list[Node]:
    high, low = node.high.copy(), node.low.copy()
    high[split.choice], low[split.choice] = split.below, split.above
    both = [Node(node.bound, node.low, high, split, 0), Node(node.bound, low, node.high, split, 1)]
    if split.gains[0] <= split.gains[1]:
        both.reverse()
    return [child for child in both if child.low[split.choice] <= child.high[split.choice]]
