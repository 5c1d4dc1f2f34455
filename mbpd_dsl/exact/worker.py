"""What a crew's worker does: it bounds nodes, an errand at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.bounder import Account, Bounder, Node
from mbpd_dsl.exact.frontier import Frontier

_SECONDS = 0.1  # for one errand: then the work is shared out anew


class Errand(NamedTuple):
    """Search up to the threshold, for what is cheaper than the `worst`: in these nodes; or else in
    those left from the last errand, but for the first few, which are `taken` back."""

    nodes: list[Node]
    taken: int
    threshold: float
    worst: float


class Report(NamedTuple):
    """The nodes that are left, and the account of all the worker's errands."""

    stack: list[Node]
    later: list[Node]
    leaves: list[Node]
    account: Account


def brief(bounder: Bounder) -> tuple[object, ...]:
    """A worker's first request."""
    return bounder.layout, bounder.gap, bounder.floors, bounder.brancher


def run_errands(requests: Iterator[Any]) -> Iterator[Report]:
    layout, gap, floors, brancher = next(requests)
    bounder = Bounder(layout, Clock(), gap, floors)
    bounder.brancher = brancher
    bounder.visit(bounder.root)  # for its cuts
    brancher.is_thorough = True
    yield (report := Report([], [], [], Account()))
    for errand in requests:
        yield (report := _run(bounder, errand, report.stack))


def _run(bounder: Bounder, errand: Errand, left: list[Node]) -> Report:
    frontier = Frontier(errand.nodes or left[errand.taken :], errand.threshold)
    clock = Clock(_SECONDS)
    bounder.leaves = []
    bounder.want_under(errand.worst)
    while not (clock.expired or bounder.leaves) and (node := frontier.pop()):
        frontier.stack += bounder.visit(node)
    frontier.put_off()
    return Report(frontier.stack, frontier.later, bounder.leaves, bounder.account)
