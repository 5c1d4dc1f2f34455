"""Turns every way in which a command can end into a message and an exit status."""

import atexit
import errno
import io
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any

from mbpd_dsl.cli.outputs import failed_writes, say, writing
from mbpd_dsl.cli.status import BAD_INPUT, BROKEN_PIPE, INTERRUPTED
from mbpd_dsl.common import interrupts
from mbpd_dsl.errors import InputError

_READER_GONE = errno.EPIPE, errno.EINVAL  # Windows gives either


def run(argv: Sequence[str] | None) -> int:
    """Run a command with streams that never raise. A lost message is no failure of its work."""
    failed_writes.clear()
    _occupy_closed_descriptors()
    out, err = _Stream(sys.stdout, []), _Stream(sys.stderr, [])
    with redirect_stdout(out), redirect_stderr(err):
        status = _status(argv)
        out.flush()
        if out.faults and out.faults[0].errno not in _READER_GONE:
            with writing("standard output"):
                raise out.faults[0]
        err.flush()
    if argv is None:  # the process ends here, and a late signal could only spoil that
        atexit.register(interrupts.ignore)
    failed = failed_writes or status == BAD_INPUT
    return BAD_INPUT if failed else BROKEN_PIPE if out.faults else status


def _status(argv: Sequence[str] | None) -> int:
    try:
        from mbpd_dsl.cli.arguments import parse

        args = parse(argv)
        return args.run(args)
    except SystemExit as end:  # --help and --version
        return int(end.code or 0)
    except (KeyboardInterrupt, Exception) as error:
        if isinstance(error, KeyboardInterrupt) or interrupts.requested():
            say("interrupted")
            return INTERRUPTED
        if not isinstance(error, InputError | OSError):
            raise
        say(str(error))
        return BAD_INPUT


def _occupy_closed_descriptors() -> None:
    """Fill closed standard streams, or the next file or pipe would become one, in workers too."""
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
