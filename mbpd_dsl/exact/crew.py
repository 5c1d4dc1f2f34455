"""Lends open nodes to worker processes, and takes back what is left of them.

A node stays in the frontier while it is lent: if its worker is lost, only time is.
"""

from contextlib import suppress
from queue import Empty, SimpleQueue

from mbpd_dsl.common.processes import Process
from mbpd_dsl.exact.bounder import Account, Bounder, Node
from mbpd_dsl.exact.frontier import Frontier
from mbpd_dsl.exact.worker import Errand, Report, brief, run_errands

_PATIENCE = 0.05  # seconds of waiting, before the clock is looked at again


class Crew:
    """`size` workers, each with a copy of the bounder."""

    def __init__(self, bounder: Bounder, frontier: Frontier, size: int) -> None:
        self._bounder, self._frontier, self._vacancies = bounder, frontier, size
        self._reports: SimpleQueue[tuple[Process, Report | None]] = SimpleQueue()
        self._workers: list[Process] = []
        self._idle: list[Process] = []
        self.accounts: dict[object, Account] = {}
        self.lost = 0

    def hire(self) -> None:
        with suppress(OSError, RuntimeError):  # those that could be started will do
            for _ in range(self._vacancies):
                self._workers.append(Process(run_errands, self._reports))
                self._workers[-1].ask(brief(self._bounder))
        self._vacancies = 0

    def serve(self, wait: bool = False) -> None:
        """Take in the reports, and give each idle worker its part of this pass."""
        with suppress(Empty):
            while wait or not self._reports.empty():
                self._take(*self._reports.get(timeout=_PATIENCE))
                wait = False
        while self._idle and (nodes := self._frontier.spare()):
            self._send(self._idle.pop(), nodes, nodes, 0)

    def _take(self, worker: Process, report: Report | None) -> None:
        """A worker goes on where it is, and gives back half if another has nothing to do."""
        frontier = self._frontier
        lent = frontier.lent.pop(worker, [])
        if report is None:
            frontier.waiting += lent
            self.lost += 1
            self._idle = [each for each in self._idle if each is not worker]
            return
        is_needed = self._idle or not (frontier.stack or frontier.waiting)
        taken = len(report.stack) // 2 if is_needed else 0
        frontier.waiting += report.stack[:taken]
        frontier.stack += report.leaves
        frontier.later += report.later
        self.accounts[worker] = report.account
        if report.stack:
            self._send(worker, report.stack[taken:], [], taken)
        else:
            self._idle.append(worker)

    def _send(self, worker: Process, lent: list[Node], new: list[Node], taken: int) -> None:
        self._frontier.lent[worker] = lent
        worker.ask(Errand(new, taken, self._frontier.threshold, self._bounder.worst))

    def close(self) -> None:
        """Stop at once. What is lent stays open."""
        for worker in self._workers:
            worker.stop()
