"""Tells long work when to stop, at a time limit or Ctrl-C, and passes on its progress."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from mbpd_dsl.common import interrupts
from mbpd_dsl.errors import InputError


@dataclass(frozen=True)
class Progress:
    """How far a method has got. `done` runs from 0 to 1, or is None if the end is unknown."""

    method: str
    done: float | None
    cost: float | None
    lower_bound: float | None = None


Listener = Callable[[Progress], None] | None


def check_listener(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise InputError("`progress` must be a function that takes one argument, such as `print`")


class Clock:
    """Keeps a time limit, in seconds from now, and tells a listener of progress."""

    def __init__(self, limit: float | None = None, listener: Listener = None) -> None:
        self.limit = math.inf if limit is None else limit
        self.interrupted = False
        self._listener = listener
        self._start = time.perf_counter()
        self._reported = -math.inf

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.limit - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.left == 0

    def report(self, progress: Callable[[], Progress]) -> None:
        """Tell the listener, ten times a second at most."""
        if self._listener and self.elapsed > self._reported + 0.1:
            self._reported = self.elapsed
            self._listener(progress())

    @contextmanager
    def share(self, fraction: float, most: float = math.inf) -> Iterator[None]:
        """Give the body this fraction of the time that is left, and `most` seconds at most."""
        limit = self.limit
        self.limit = self.elapsed + min(self.left * fraction, most)
        try:
            yield
        finally:
            self.limit = limit

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Make the first Ctrl-C end the time, so that work stops cleanly. A second one raises."""

        def stop() -> None:
            self.interrupted = True

        with interrupts.deferred(stop):
            yield
