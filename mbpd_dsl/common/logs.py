"""Quiets a library's log for as long as we use the library."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def silenced(*names: str) -> Iterator[None]:
    """Silence these loggers in the body, and then give them back their levels."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            if logger.level < logging.CRITICAL:  # or else another thread may be about to restore it
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.CRITICAL)
        yield
