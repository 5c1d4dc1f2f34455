"""Worker processes, for a long proof and for a study.

They are plain subprocesses, which never import the caller's script. So a script needs no main
guard, and the caller may be a notebook, or itself a worker. Each ends when its input does, and so
with its parent, however that ends.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

Work = Callable[[Iterator[Any]], Iterator[Any]]
"""A function that a worker can import. It gives one answer, never None, to each request."""

_START = "import sys; sys.path[:] = sys.argv[1:]; from mbpd_dsl.processes import serve; serve()"
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Process:
    """A thread passes it each request, and posts the answer to `answers`: None once it is lost.

    Raises `OSError` or `RuntimeError` if the system will not start it.
    """

    def __init__(self, work: Work, answers: "SimpleQueue[tuple[Process, Any]]") -> None:
        if getattr(sys, "frozen", False):
            raise OSError("in a bundled program, `sys.executable` is that program")
        self._requests: SimpleQueue[bytes] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable or "", "-c", _START, *_import_path()],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for its parent
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # and so on Windows
        )
        self._thread = threading.Thread(target=self._relay, args=(work, answers), daemon=True)
        try:
            self._thread.start()
        except RuntimeError:
            self._process.kill()
            self._process.communicate()
            raise

    def ask(self, request: object) -> None:
        self._requests.put(pickle.dumps(request))

    def stop(self) -> None:
        """At once, without waiting for an answer that is under way."""
        self._process.kill()
        self._requests.put(b"")
        self._process.wait()
        self._thread.join()

    def _relay(self, work: Work, answers: "SimpleQueue[tuple[Process, Any]]") -> None:
        inlet, outlet = self._process.stdin, self._process.stdout
        assert inlet and outlet
        with suppress(Exception), inlet, outlet:
            pickle.dump(pickle.dumps(work), inlet)
            while request := self._requests.get():
                pickle.dump(request, inlet)
                inlet.flush()
                answers.put((self, pickle.load(outlet)))
        answers.put((self, None))


def _import_path() -> list[str]:
    """Ours, less what depends on the current folder, which may have changed since our imports."""
    path = [str(each) for each in sys.path if os.path.isabs(each)]
    home = str(Path(__file__).parents[1])
    return path if home in path else [home, *path]


def serve() -> None:
    """The worker's side. The pipes leave the standard streams, where a library might use them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    inlet, outlet = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(Exception):
            while True:
                waiting.put(pickle.load(inlet))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    requests = map(pickle.loads, iter(waiting.get, b""))
    for answer in next(requests)(requests):
        pickle.dump(answer, outlet)
        outlet.flush()
