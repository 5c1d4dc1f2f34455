"""A process that bounds nodes for a crew. It ends when its input does, so with its parent."""

import os
import pickle
import signal
import sys
from typing import NamedTuple

from mbpd_dsl.clock import Clock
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


def brief(bounder: Bounder) -> bytes:
    """A worker's first request."""
    return pickle.dumps((bounder.layout, bounder.gap, bounder.floors, bounder.brancher))


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, reports = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the reports
    layout, gap, floors, brancher = pickle.load(requests)
    bounder = Bounder(layout, Clock(), gap, floors)
    bounder.brancher = brancher
    bounder.visit(bounder.root)  # for its cuts
    brancher.is_thorough = True
    report = Report([], [], [], Account())
    while True:
        pickle.dump(report, reports)
        reports.flush()
        report = _run(bounder, pickle.load(requests), report.stack)


def _run(bounder: Bounder, errand: Errand, left: list[Node]) -> Report:
    frontier = Frontier(errand.nodes or left[errand.taken :], errand.threshold)
    clock = Clock(_SECONDS)
    bounder.leaves = []
    bounder.want_under(errand.worst)
    while not (clock.expired or bounder.leaves) and (node := frontier.pop()):
        frontier.stack += bounder.visit(node)
    frontier.put_off()
    return Report(frontier.stack, frontier.later, bounder.leaves, bounder.account)
