"""Runs independent jobs in this process, on the local cores, or on a Dask cluster.

A job is a function and its arguments, and has its own seed: where it runs changes nothing.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from typing import Any, Protocol

from mbpd_dsl.errors import InputError
from mbpd_dsl.search.settings import check_number

Jobs = Sequence[tuple[Any, ...]]


class Workers(Protocol):
    def run(self, function: Callable[..., Any], jobs: Jobs) -> Iterator[tuple[int, Any]]:
        """Each job's index and its outcome, as they end."""

    def close(self) -> None: ...


@contextmanager
def open_workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`count` local processes, by default one for each core; or a Dask scheduler's workers."""
    if count is not None:
        check_number("jobs", count, 1, whole=True)
    workers: Workers
    if scheduler is None:
        workers = _Local(count or _cores())
    else:
        from mbpd_dsl.study.cluster import Cluster

        workers = Cluster(scheduler)
    with closing(workers):
        yield workers


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # Windows can wait on no more


class _Local:
    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def run(self, function: Callable[..., Any], jobs: Jobs) -> Iterator[tuple[int, Any]]:
        count = min(self._count, len(jobs))
        if count <= 1:
            yield from ((index, function(*job)) for index, job in enumerate(jobs))
            return
        self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve)
        try:
            futures = {self._pool.submit(function, *job): k for k, job in enumerate(jobs)}
            yield from ((futures[future], future.result()) for future in as_completed(futures))
        except BrokenProcessPool:
            raise InputError("a worker was killed, perhaps for memory; try fewer --jobs") from None
        self._pool.shutdown()

    def close(self) -> None:
        """Stop at once, without waiting for the jobs under way."""
        if self._pool:
            for process in set(multiprocessing.active_children()) - self._others:
                process.terminate()
            self._pool.shutdown()


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
