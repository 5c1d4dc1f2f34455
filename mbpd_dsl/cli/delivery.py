"""A command's outputs. One that fails stops no other, and shows in the exit status."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from mbpd_dsl.cli.status import BAD_INPUT, BROKEN_PIPE
from mbpd_dsl.common.files import PathLike, Writer, write_atomically

_READER_GONE = errno.EPIPE, errno.EINVAL  # Windows gives either
_failures: list[str] = []


def deliver(command: Callable[[], int]) -> int:
    """Run a command with streams that never raise. A lost message is no failure of its work."""
    _failures.clear()
    _occupy_closed_descriptors()
    out, err = _Stream(sys.stdout, []), _Stream(sys.stderr, [])
    with redirect_stdout(out), redirect_stderr(err):
        status = command()
        out.flush()
        if out.faults and out.faults[0].errno not in _READER_GONE:
            with writing("standard output"):
                raise out.faults[0]
        err.flush()
    failed = _failures or status == BAD_INPUT
    return BAD_INPUT if failed else BROKEN_PIPE if out.faults else status


def say(*messages: object) -> None:
    """Messages for the user, a line for each. Only results go to standard output."""
    for message in messages:
        print(message, file=sys.stderr)


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Go on after the body, even if it cannot write this output. Then say so."""
    with (writer := Writer()).attempt(path):
        yield
    _failures.extend(writer.failures)
    say(*writer.failures)


def save(path: PathLike, make: Callable[[], str | bytes]) -> None:
    """Write a file, and say so."""
    with writing(path):
        write_atomically(path, make())
        say(f"wrote {path}")


def _occupy_closed_descriptors() -> None:
    """Or the next file or pipe to be opened would become a standard stream, in workers too."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)


class _Stream:
    """A standard stream, or None for a closed one. It keeps its first error, and then is silent."""

    def __init__(self, stream: Any, faults: list[OSError]) -> None:
        if isinstance(stream, io.TextIOWrapper):  # a console may not have every character
            stream.reconfigure(errors="backslashreplace")
        self._stream, self.faults = stream or _Closed(), faults

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._stream, name)
        return _Stream(found, self.faults) if name == "buffer" else found

    def write(self, data: Any) -> int:
        self._try(self._stream.write, data)
        return len(data)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, action: Callable[..., object], *data: Any) -> None:
        try:
            if not self.faults:
                action(*data)
        except OSError as error:
            self.faults.append(error)
            with suppress(OSError), open(os.devnull, "wb") as void:
                os.dup2(void.fileno(), self._stream.fileno())  # Python flushes again as it ends


class _Closed(io.TextIOBase):
    @property
    def buffer(self) -> "_Closed":
        return self

    def write(self, _: object) -> int:
        raise OSError(errno.EBADF, "it is closed")
