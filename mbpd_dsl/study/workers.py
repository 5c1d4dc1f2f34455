"""Runs independent jobs in this process, on the local cores, or on a Dask cluster.

A job is a function and its arguments, and has its own seed: where it runs changes nothing.
"""

import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from mbpd_dsl.common import interrupts
from mbpd_dsl.common.cores import cores
from mbpd_dsl.common.processes import Process
from mbpd_dsl.errors import InputError, check_number

Stop = KeyboardInterrupt | Exception
"""What ends a set of jobs early: the user, the loss of the workers, or an error."""


class _DaskClient(Protocol):
    def scheduler_info(self) -> Any: ...


class _DaskCluster(Protocol):
    @property
    def scheduler_address(self) -> str: ...


Scheduler = str | _DaskClient | _DaskCluster
"""The address of a Dask scheduler, a `Client`, or a cluster such as a `LocalCluster`."""


class Workers(Protocol):
    def run(self, function: Callable[..., Any], jobs: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        """Run the jobs, and give each index and outcome as it ends. Raises a deferred Ctrl-C."""

    def close(self) -> None: ...


def open_workers(
    count: int | None = None,
    scheduler: Scheduler | None = None,
    warn: Callable[[str], object] = warnings.warn,
) -> closing[Workers]:
    """`count` local processes, by default one for each core; or a Dask scheduler's workers."""
    if count is not None:
        check_number("jobs", count, 1, whole=True)
    if scheduler is None:
        return closing(_LocalWorkers(count or cores()))
    from mbpd_dsl.study.cluster import Cluster

    return closing(Cluster(scheduler, warn))


def gather(outcomes: Iterator[tuple[int, Any]], take: Callable[[int, Any], None]) -> Stop | None:
    """Hand over each outcome of `Workers.run`. A stop is returned, or raised if none came first."""
    taken = False
    try:
        for index, outcome in outcomes:
            take(index, outcome)
            taken = True
    except (KeyboardInterrupt, Exception) as stop:
        if not taken:
            raise
        # A signal to every process of a job or a service ends the workers too.
        return KeyboardInterrupt() if interrupts.requested() else stop
    return None


class _LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._processes: list[Process] = []

    def run(self, function: Callable[..., Any], jobs: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        answers: SimpleQueue[tuple[Process, Any]] = SimpleQueue()
        count = min(self._count, len(jobs))
        if not (ready := self._start(count, function, answers) if count > 1 else []):
            for index, job in enumerate(jobs):
                interrupts.check()
                yield index, function(*job)
            return
        waiting = ((index, function, job) for index, job in enumerate(jobs))
        for process in ready:
            process.ask(next(waiting))
        for _ in jobs:
            process, answer = _next_answer(answers)
            if answer is None:
                raise InputError("a worker was killed, perhaps for memory; try fewer --jobs")
            index, outcome = answer
            if isinstance(outcome, Exception):
                raise outcome
            if not interrupts.requested() and (request := next(waiting, None)):
                process.ask(request)
            yield index, outcome
        self.close()

    def _start(
        self, count: int, function: Callable[..., Any], answers: "SimpleQueue[tuple[Process, Any]]"
    ) -> list[Process]:
        """Start workers, and give those that came up and could import the function."""
        interrupts.check()
        with suppress(OSError, RuntimeError):
            while len(self._processes) < count:
                self._processes.append(Process(_do_jobs, answers))
                self._processes[-1].ask((0, callable, (function,)))
        return [own for own, answer in (_next_answer(answers) for _ in self._processes) if answer]

    def close(self) -> None:
        """Stop at once, without waiting for the jobs under way."""
        while self._processes:
            self._processes.pop().stop()


def _next_answer(answers: "SimpleQueue[tuple[Process, Any]]") -> tuple[Process, Any]:
    """Wait for an answer. One that has come is taken before an interrupt is raised."""
    while True:
        if answers.empty():
            interrupts.check()
        with suppress(Empty):
            return answers.get(timeout=interrupts.POLL_SECONDS)


def _do_jobs(requests: Iterator[Any]) -> Iterator[tuple[int, Any]]:
    for index, function, job in requests:
        try:
            yield index, function(*job)
        except Exception as error:
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
            yield index, error
