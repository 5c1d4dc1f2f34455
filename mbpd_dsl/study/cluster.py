"""Jobs on a Dask cluster that the user has started. Dask reruns those of a lost worker."""

import asyncio
import time
import warnings
from collections.abc import Callable, Coroutine, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from mbpd_dsl.common import interrupts
from mbpd_dsl.common.interrupts import POLL_SECONDS
from mbpd_dsl.common.logs import silenced
from mbpd_dsl.errors import InputError, expect
from mbpd_dsl.version import __version__

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 20
_WANTED = 'an address such as "tcp://HOST:8786", a Dask `Client`, or a Dask cluster'


def _run_job(version: str, function: Callable[..., Any], *job: Any) -> Any:
    if version != __version__:
        raise InputError(f"a worker has mbpd-dsl {__version__}, and this is {version}")
    return function(*job)


def mismatch(ours: Any, theirs: list[tuple[str, Any]]) -> str:
    """Where Dask's reports of versions differ in what it needs to be alike; or else nothing."""

    def releases(report: Any) -> dict[str, str]:
        packages = report["packages"]
        python = ".".join(packages["python"].split(".")[:2])
        return {"Python": python, **{name: packages.get(name) for name in ("dask", "distributed")}}

    own = releases(ours)
    differences = dict.fromkeys(
        f"{who} has {name} {release}, and this machine {own[name]}"
        for who, report in theirs
        for name, release in releases(report).items()
        if release != own[name]
    )
    mend = "install the same versions of Dask and Python on each"
    return f"version mismatch: {'; '.join(differences)}; {mend}" if differences else ""


def _awaited(question: Coroutine[Any, Any, Any]) -> Any:
    """Wait a while for the answer, in another thread: a notebook's has a loop already."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(question, CONNECT_SECONDS)).result()


class Cluster:
    """The workers behind an address, a client or a cluster. It closes only what it has opened."""

    def __init__(self, scheduler: Any, warn: Callable[[str], object]) -> None:
        try:
            import distributed
        except ImportError:
            expect("scheduler", scheduler, str, _WANTED)
            hint = 'in the checkout, run pip install ".[cluster]"'
            raise InputError(f"--scheduler needs Dask: {hint}") from None
        self._distributed, self._mismatch = distributed, ""
        self._futures: list[Any] = []
        with ExitStack() as opened:
            if isinstance(scheduler, str):
                opened.enter_context(silenced("distributed", "distributed.client"))  # we report
                self._check_address(scheduler)
            else:
                self._check_object(scheduler)
            self._compare_versions()
            if self._mismatch:  # it may work all the same
                warn(f"{self._name}: warning: {self._mismatch}")
            self._client = scheduler
            if not isinstance(scheduler, distributed.Client):
                self._client = self._connect(scheduler)
                opened.callback(self._disconnect)
            self._opened = opened.pop_all()

    def _check_address(self, address: str) -> None:
        """Make sure that a scheduler listens at this address."""
        self._name, self._address, self._security = f"--scheduler {address}", address, None
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
        try:
            _awaited(self._handshake())
        except (OSError, TimeoutError):
            raise InputError(
                f"{self._name}: no Dask scheduler answered within {CONNECT_SECONDS} s; "
                "start one with `dask scheduler`, and give the address that it prints"
            ) from None
        except (ValueError, TypeError, AssertionError):
            raise InputError(f"{self._name}: write the address as tcp://HOST:8786") from None

    def _check_object(self, given: Any) -> None:
        """Make sure that this is a running client or, by Dask's own test, a cluster."""
        self._name = f"`scheduler` ({type(given).__name__})"
        address: Any = getattr(given, "scheduler_address", None)
        if not isinstance(address, str):
            expect("scheduler", given, self._distributed.Client, _WANTED)
            address = getattr(given.scheduler, "address", None)
        status = getattr(given, "status", None)
        if getattr(status, "name", status) in ("closing", "closed"):
            raise InputError(f"{self._name}: it is closed; give one that is running")
        if getattr(given, "asynchronous", False):  # its loop would stand still while we wait
            raise InputError(f"{self._name}: it is asynchronous; make one with asynchronous=False")
        self._address, self._security = address, getattr(given, "security", None)

    def _connect(self, scheduler: Any) -> Any:
        """Open a client that does not become the caller's default."""
        with self._explaining(), warnings.catch_warnings():
            if self._mismatch:  # Dask's own warning would repeat ours
                warnings.filterwarnings("ignore", "Mismatched versions")
            return self._distributed.Client(
                scheduler, timeout=4 * CONNECT_SECONDS, set_as_default=False
            )

    def _disconnect(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=2)

    def _options(self) -> dict[str, Any]:
        return (self._security or self._distributed.Security()).get_connection_args("client")

    async def _handshake(self) -> None:
        """Connect and hang up. Dask's time-out misses a port that accepts and says nothing."""
        (await self._distributed.comm.connect(self._address, **self._options())).abort()

    def _compare_versions(self) -> None:
        """Note who has another Dask or Python. Without an answer, what was known stands."""
        with suppress(Exception):
            theirs = _awaited(self._versions())
            self._mismatch = mismatch(self._distributed.versions.get_versions(), theirs)

    async def _versions(self) -> list[tuple[str, Any]]:
        """Ask for the versions without a client, which may fail on a mismatch."""
        options = self._options()
        async with self._distributed.rpc(self._address, connection_args=options) as scheduler:
            found = [("the scheduler", await scheduler.versions())]
            with suppress(Exception):
                workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
                found += [("a worker", versions) for versions in workers.values()]
        return found

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # Dask has many, for a lost scheduler or a broken worker
            interrupts.check()
            self._compare_versions()
            cause = f"{type(error).__name__}: {error}".partition("\n")[0][:120]
            mend = self._mismatch or (
                "its scheduler must stay up, and it and each worker need this release of "
                "mbpd-dsl, and the same Dask and Python"
            )
            raise InputError(f"{self._name}: the cluster failed ({cause}); {mend}") from None

    def run(self, function: Callable[..., Any], jobs: Sequence[tuple]) -> Iterator[tuple[int, Any]]:
        with self._explaining():
            submit = self._client.submit
            futures = [submit(_run_job, __version__, function, *job, pure=False) for job in jobs]
            self._futures += futures
            pending = dict(enumerate(futures))
            had_workers = time.monotonic()
            while pending:
                time.sleep(POLL_SECONDS)  # Dask's `wait` works only with the default client
                ended = [index for index, future in pending.items() if future.done()]
                for index in sorted(ended, key=lambda k: pending[k].status != "finished"):
                    yield index, pending.pop(index).result()
                if pending:
                    interrupts.check()
                if self._client.nthreads():
                    had_workers = time.monotonic()
                elif time.monotonic() > had_workers + NO_WORKER_SECONDS:
                    raise InputError(
                        f"{self._name}: it has had no worker for {NO_WORKER_SECONDS} s; "
                        "start one with `dask worker ADDRESS`, with the scheduler's version of Dask"
                    )

    def close(self) -> None:
        """Withdraw the jobs that wait, also from a client that stays open."""
        with self._opened:
            while self._futures:
                self._futures.pop().release()
