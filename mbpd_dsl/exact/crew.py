"""Lends open nodes to worker processes, and takes back what is left of them.

The workers are plain subprocesses, which do not import the caller's script. So a program needs no
main guard, and may itself be a worker or a notebook. A node stays in the frontier while it is lent:
if its worker is lost, only time is.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

from mbpd_dsl.exact.bounder import Account, Bounder, Node
from mbpd_dsl.exact.frontier import Frontier
from mbpd_dsl.exact.worker import Errand, Report, brief

_START = "import sys; sys.path[:] = sys.argv[1:]; from mbpd_dsl.exact.worker import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_PATIENCE = 0.05  # seconds of waiting, before the clock is looked at again


class _Worker:
    """A thread passes it each request, and posts the answer to `reports`: None once it is lost."""

    def __init__(self, reports: "SimpleQueue[tuple[_Worker, Report | None]]") -> None:
        self.requests: SimpleQueue[bytes] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable or "", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for its parent
        )
        self._thread = threading.Thread(target=self._relay, args=(reports,), daemon=True)
        try:
            self._thread.start()
        except RuntimeError:
            self._process.kill()
            self._process.communicate()
            raise

    def _relay(self, reports: "SimpleQueue[tuple[_Worker, Report | None]]") -> None:
        inlet, outlet = self._process.stdin, self._process.stdout
        assert inlet and outlet
        with suppress(Exception), inlet, outlet:
            while request := self.requests.get():
                inlet.write(request)
                inlet.flush()
                reports.put((self, pickle.load(outlet)))
        reports.put((self, None))

    def stop(self) -> None:
        self._process.kill()
        self.requests.put(b"")
        self._process.wait()
        self._thread.join()


class Crew:
    """`size` workers, each with a copy of the bounder."""

    def __init__(self, bounder: Bounder, frontier: Frontier, size: int) -> None:
        self._bounder, self._frontier, self._vacancies = bounder, frontier, size
        self._reports: SimpleQueue[tuple[_Worker, Report | None]] = SimpleQueue()
        self._workers: list[_Worker] = []
        self._idle: list[_Worker] = []
        self.accounts: dict[object, Account] = {}
        self.lost = 0

    def hire(self) -> None:
        request = brief(self._bounder) if self._vacancies else b""
        with suppress(OSError, RuntimeError):  # those that could be started will do
            for _ in range(self._vacancies):
                self._workers.append(_Worker(self._reports))
                self._workers[-1].requests.put(request)
        self._vacancies = 0

    def serve(self, wait: bool = False) -> None:
        """Take in the reports, and give each idle worker its part of this pass."""
        with suppress(Empty):
            while wait or not self._reports.empty():
                self._take(*self._reports.get(timeout=_PATIENCE))
                wait = False
        while self._idle and (nodes := self._frontier.spare()):
            self._send(self._idle.pop(), nodes, nodes, 0)

    def _take(self, worker: _Worker, report: Report | None) -> None:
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

    def _send(self, worker: _Worker, lent: list[Node], new: list[Node], taken: int) -> None:
        self._frontier.lent[worker] = lent
        errand = Errand(new, taken, self._frontier.threshold, self._bounder.worst)
        worker.requests.put(pickle.dumps(errand))

    def close(self) -> None:
        """Stop at once. What is lent stays open."""
        for worker in self._workers:
            worker.stop()
