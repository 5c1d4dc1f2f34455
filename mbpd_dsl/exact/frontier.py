"""The open nodes, and the order in which they are taken.

Depth first, each LP starts from its parent's, but the bound does not move until the end. Lowest
bound first, each LP takes three times as long. So the tree is swept in a few passes. Each takes the
open nodes from the lowest up, and searches them depth first as far as a threshold.
"""

import itertools
import math
from bisect import bisect
from functools import partial

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.exact.bounder import Node
from mbpd_dsl.program.form import WORKABLE

_GROWTH = 4  # a pass aims at this many times the work so far
_LAST_GROWTH = 60  # unless this many would end the proof, or use up the time
_HASTE = 3  # how much faster the last pass goes, with few jumps between nodes
_SCALE = 0.008  # a subtree grows by a factor of e when its threshold rises by this much
_STEPS = np.geomspace(2e-4, 0.2, 80)
_TELLING = 30  # a pass of fewer nodes says little of the next
_NODES_TO_AN_OPEN_ONE = 4  # the forecast is no better than the open nodes are many
_MOST_LENT = 20


class Frontier:
    """The `stack` is being searched, then comes what is `waiting`; both are taken from their ends.
    What is over the `threshold` is left for `later`. Workers have what is `lent` to them."""

    def __init__(self, stack: list[Node], threshold: float = -math.inf) -> None:
        self.stack, self.threshold = stack, threshold
        self.waiting: list[Node] = []
        self.later: list[Node] = []
        self.lent: dict[object, list[Node]] = {}
        self.floor, self.outlook = -math.inf, math.inf
        """At the start of the pass: the lowest bound, and a guess at the nodes still to come."""
        self._aim, self._work, self._forecast, self._factor = -math.inf, 0, 0.0, 1.0

    def __bool__(self) -> bool:
        return bool(self.stack or self.waiting or self.later or self.lent)

    @property
    def bound(self) -> float:
        nodes = itertools.chain(self.stack, self.waiting, self.later, *self.lent.values())
        return min((node.bound for node in nodes), default=math.inf)

    def pop(self) -> Node | None:
        """The next node of this pass."""
        while nodes := self.stack or self.waiting:
            if (node := nodes.pop()).bound <= self.threshold:
                return node
            self.later.append(node)
        return None

    def put_off(self) -> None:
        """Leave in the stack only what belongs to this pass."""
        self.later += [node for node in self.stack if node.bound > self.threshold]
        self.stack[:] = [node for node in self.stack if node.bound <= self.threshold]

    def spare(self) -> list[Node]:
        """Take out some for a worker: the next that wait, or else the oldest of the stack."""
        if self.waiting and self.waiting[-1].bound <= self.threshold:
            count = min(1 + len(self.waiting) // 50, _MOST_LENT)
            nodes, self.waiting[-count:] = self.waiting[-count:], []
            return nodes
        self.put_off()
        return [self.stack.pop(0)] if len(self.stack) > 1 else []

    def start_pass(self, work: int, affordable: float, cutoff: float) -> None:
        """After `work` nodes, and with time for about `affordable` more. Nothing may be lent."""
        nodes = sorted(self.later + self.waiting + self.stack, key=lambda node: -node.bound)
        self.stack, self.waiting, self.later, self.floor = [], nodes, [], nodes[-1].bound
        bounds = np.maximum([node.bound for node in nodes], -WORKABLE)
        if (done := self._forecast - _subtrees(bounds, self._aim)) > _TELLING:
            self._factor = (work - self._work) / done
        self.outlook = self._factor * _subtrees(bounds, cutoff)
        known = min(work, _NODES_TO_AN_OPEN_ONE * len(nodes) + _TELLING)
        if self.outlook <= min(_LAST_GROWTH * known, _HASTE * affordable):
            self._aim = cutoff
        else:
            is_last = affordable < _GROWTH**2 * known
            wanted = (0.8 * affordable if is_last else _GROWTH * known) / self._factor
            aims = bounds[-1] + _STEPS
            self._aim = aims[max(bisect(aims, wanted, key=partial(_subtrees, bounds)) - 1, 0)]
        # What lies beyond the cutoff is closed at no cost, so the last pass takes it too.
        self.threshold = self._aim if self._aim < cutoff else math.inf
        self._work, self._forecast = work, _subtrees(bounds, self._aim)

    def end_pass(self) -> None:
        self.threshold = -math.inf

    def restart(self, root: Node) -> None:
        """Forget the tree, but not its bound. Nothing may be lent."""
        self.stack, self.waiting, self.later = [root._replace(bound=self.bound)], [], []
        self._forecast = 0.0


def _subtrees(bounds: Array, threshold: float) -> float:
    """How many nodes will lie under a threshold, but for a factor."""
    depths = np.minimum((threshold - bounds[bounds <= threshold]) / _SCALE, 50)
    return float((np.exp(depths) - 0.5).sum())
