"""Runs independent jobs in this process, on the local cores, or on a Dask cluster.

A job is a function and its arguments, and has its own seed: where it runs changes nothing.
"""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from mbpd_dsl import interrupts
from mbpd_dsl.cores import cores
from mbpd_dsl.errors import InputError
from mbpd_dsl.search.settings import check_number

Stop = KeyboardInterrupt | InputError
"""What ends a set of jobs early: the user, or the loss of the workers."""

_WINDOWS_WORKERS = 61  # a pool can wait on no more


class Workers(Protocol):
    def run(self, function: Callable[..., Any], jobs: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        """Each job's index and its outcome, as they end. It answers a deferred interrupt."""

    def close(self) -> None: ...


def open_workers(
    count: int | None = None,
    scheduler: str | None = None,
    warn: Callable[[str], None] = warnings.warn,
) -> closing[Workers]:
    """`count` local processes, by default one for each core; or a Dask scheduler's workers."""
    if count is not None:
        check_number("jobs", count, 1, whole=True)
    if scheduler is None:
        return closing(_Local(count or cores()))
    from mbpd_dsl.study.cluster import Cluster

    return closing(Cluster(scheduler, warn))


def gather(outcomes: Iterator[tuple[int, Any]], take: Callable[[int, Any], None]) -> Stop | None:
    """Hand over each outcome of `Workers.run`. A stop is returned, or raised if none came first."""
    taken = False
    try:
        for index, outcome in outcomes:
            take(index, outcome)
            taken = True
    except (KeyboardInterrupt, InputError) as stop:
        if not taken:
            raise
        # A signal to the whole process group ends the workers too.
        return KeyboardInterrupt() if interrupts.requested() else stop
    return None


class _Local:
    def __init__(self, count: int) -> None:
        self._count = min(count, _WINDOWS_WORKERS) if sys.platform == "win32" else count
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def run(self, function: Callable[..., Any], jobs: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        count = min(self._count, len(jobs))
        if count <= 1:
            for index, job in enumerate(jobs):
                interrupts.check()
                yield index, function(*job)
            return
        interrupts.check()
        self._pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve)
        ended: SimpleQueue[Future[Any]] = SimpleQueue()
        try:
            with _signals_held():
                pending = {self._pool.submit(function, *job): k for k, job in enumerate(jobs)}
            for future in pending:
                future.add_done_callback(ended.put)
            while pending:
                if ended.empty():
                    interrupts.check()
                with suppress(Empty):
                    future = ended.get(timeout=interrupts.POLL_SECONDS)
                    yield pending.pop(future), future.result()
        except BrokenProcessPool:
            raise InputError("a worker was killed, perhaps for memory; try fewer --jobs") from None
        self._pool.shutdown()
        self._pool = None

    def close(self) -> None:
        """Stop at once, without waiting for the jobs under way."""
        if self._pool:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            # Or the pool would wait for ever for the rest of an outcome that was half sent.
            self._pool._result_queue._writer.close()  # type: ignore[attr-defined]
            self._pool.shutdown()


@contextmanager
def _signals_held() -> Iterator[None]:
    """A worker inherits the mask, so no signal reaches it while it starts. Windows has none."""
    before = _mask("SIG_BLOCK", {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        _mask("SIG_SETMASK", before)


def _mask(how: str, numbers: set[int]) -> set[int]:
    return signal.pthread_sigmask(getattr(signal, how), numbers) if hasattr(signal, how) else set()


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _mask("SIG_SETMASK", set())

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()
