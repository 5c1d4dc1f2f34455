"""Worker processes, for a long proof and for a study.

They are plain subprocesses, which never import the caller's script. So a script needs no main
guard, and the caller may be a notebook, or itself a worker. Each ends when its connection does,
and so with its parent, however that ends. The connection is none of the standard streams, which
any library may use, and a `sitecustomize` even before our code runs.
"""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from mbpd_dsl.common.interrupts import POLL_SECONDS

if sys.platform == "win32":
    from multiprocessing.connection import Pipe
    from multiprocessing.connection import PipeConnection as Connection
else:
    from multiprocessing.connection import Connection, Pipe

Work = Callable[[Iterator[Any]], Iterator[Any]]
"""A function that a worker can import. It gives one answer, never None, to each request."""

_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve()"
_START_SECONDS = 60
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Process:
    """A worker process. A thread relays each request, and posts to `answers`: None if it is lost.

    Raises `OSError` or `RuntimeError` if the system will not start it.
    """

    def __init__(self, work: Work, answers: "SimpleQueue[tuple[Process, Any]]") -> None:
        if getattr(sys, "frozen", False):
            raise OSError("in a bundled program, `sys.executable` is that program")
        self._requests: SimpleQueue[bytes] = SimpleQueue()
        self._connection, theirs = _connect()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable or "", "-c", _START, str(theirs.fileno()), *_import_path()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | _ONE_THREAD,
                **_detached(theirs.fileno()),
            )
        self._thread = threading.Thread(target=self._relay, args=(work, answers), daemon=True)
        try:
            self._thread.start()
        except RuntimeError:
            self._process.kill()
            self._process.wait()
            raise

    def ask(self, request: object) -> None:
        self._requests.put(pickle.dumps(request))

    def stop(self) -> None:
        """Kill the worker, without waiting for an answer that is under way."""
        self._process.kill()
        self._requests.put(b"")
        self._process.wait()
        self._thread.join()

    def _relay(self, work: Work, answers: "SimpleQueue[tuple[Process, Any]]") -> None:
        with suppress(Exception), self._connection as connection:
            self._receive(_START_SECONDS)  # its greeting: until then, a long request could block
            connection.send(work)
            while request := self._requests.get():
                connection.send_bytes(request)
                answers.put((self, self._receive()))
        answers.put((self, None))

    def _receive(self, seconds: float = math.inf) -> Any:
        """Wait for a message while the worker lives. A child of its may hold its end for longer."""
        deadline = time.monotonic() + seconds
        while not self._connection.poll(POLL_SECONDS):
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise EOFError
        return self._connection.recv()


def _connect() -> tuple[Connection, Connection]:
    """Make the two ends, with numbers other than those of any standard stream that is closed."""
    with ExitStack() as placeholders:
        while True:
            ends = Pipe()
            if min(end.fileno() for end in ends) > 2:
                return ends
            for end in ends:
                placeholders.enter_context(end)


def _detached(handle: int) -> dict[str, Any]:
    """The options of `Popen` for a child that inherits `handle`, and does not hear Ctrl-C."""
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, True)
        start = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})
        return {"startupinfo": start, "creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"pass_fds": [handle], "start_new_session": True}


def _import_path() -> list[str]:
    """Our import path, less what depends on the current folder, which may have changed."""
    path = [str(each) for each in sys.path if os.path.isabs(each)]
    home = str(Path(__file__).parents[2])
    return path if home in path else [home, *path]


def serve() -> None:
    """Answer requests, as a worker. At its end it waits for no thread that a library began."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    connection = Connection(int(sys.argv[1]))
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(Exception):
            while True:
                waiting.put(connection.recv_bytes())
        os._exit(0)

    try:
        threading.Thread(target=listen, daemon=True).start()
        connection.send("ready")
        requests = map(pickle.loads, iter(waiting.get, b""))
        for answer in next(requests)(requests):
            connection.send(answer)
    finally:
        os._exit(1)
