"""Ctrl-C, and in a command SIGTERM too, as a request that work may answer in its own time.

A signal that the host program handles or ignores is left to it.
"""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

POLL_SECONDS = 0.1
"""How long a wait may go without a `check`."""
_ECHO_SECONDS = 1.0
"""`timeout`, and launchers that pass signals on, deliver one request twice within this time."""

_DEFAULT_HANDLERS: dict[signal.Signals, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}


class _Interrupt(KeyboardInterrupt):
    """Our Ctrl-C. Once the base class has left an `exec`, Python ends by SIGINT, caught or not."""


class _Handler:
    def __init__(self, echo: float) -> None:
        self.listeners: list[Callable[[], None]] = []
        self.requested = False
        self._echo, self._ignore_until = echo, -math.inf

    def __call__(self, *_: object) -> None:
        if time.monotonic() < self._ignore_until:
            return
        self._ignore_until = time.monotonic() + self._echo
        again, self.requested = self.requested, True
        if again or not self.listeners:
            raise _Interrupt
        for listener in self.listeners:
            listener()


def _handlers() -> dict[signal.Signals, object]:
    in_main_thread = threading.current_thread() is threading.main_thread()
    return {number: signal.getsignal(number) for number in _DEFAULT_HANDLERS if in_main_thread}


def _installed() -> _Handler | None:
    return next((each for each in _handlers().values() if isinstance(each, _Handler)), None)


@contextmanager
def _handling(*numbers: signal.Signals, echo: float = 0.0) -> Iterator[_Handler]:
    """Make these signals raise KeyboardInterrupt in the body, except where it is `deferred`."""
    handler = _installed() or _Handler(echo)
    free = [n for n in numbers if _handlers().get(n) is _DEFAULT_HANDLERS[n]]
    try:
        for number in free:
            signal.signal(number, handler)
        yield handler
    finally:
        for number in free:
            signal.signal(number, _DEFAULT_HANDLERS[number])


@contextmanager
def in_command() -> Iterator[None]:
    """Treat SIGTERM as Ctrl-C, and let either end the body by KeyboardInterrupt, quietly.

    Code that is being imported may turn an interrupt into an error of any kind; finalizers and
    C extensions print it through the hooks.
    """
    hooks = sys.excepthook, sys.unraisablehook
    with _handling(*_DEFAULT_HANDLERS, echo=_ECHO_SECONDS):
        sys.excepthook = lambda *error: requested() or hooks[0](*error)
        sys.unraisablehook = lambda event: requested() or hooks[1](event)
        try:
            yield
        except Exception:
            check()
            raise
        finally:
            sys.excepthook, sys.unraisablehook = hooks


def ignore() -> None:
    for number in _DEFAULT_HANDLERS:
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def deferred(listener: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Defer Ctrl-C: the first, even an earlier one, only tells `listener`. A second raises."""
    with _handling(signal.SIGINT) as handler:
        handler.listeners.append(listener)
        try:
            if handler.requested:
                listener()
            yield
        finally:
            handler.listeners.pop()


def requested() -> bool:
    return bool((handler := _installed()) and handler.requested)


def check() -> None:
    """Raise a request that was deferred. Call it where stopping loses nothing."""
    if requested():
        raise _Interrupt
