"""Jobs on a Dask cluster that the user has started. Dask reruns those of a lost worker."""

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from mbpd_dsl import interrupts
from mbpd_dsl.errors import InputError
from mbpd_dsl.interrupts import POLL_SECONDS
from mbpd_dsl.version import __version__

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 20


def _checked(version: str, function: Callable[..., Any], *job: Any) -> Any:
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


class Cluster:
    def __init__(self, address: str, warn: Callable[[str], object]) -> None:
        try:
            import distributed
        except ImportError:
            hint = 'in the checkout, run pip install ".[cluster]"'
            raise InputError(f"--scheduler needs Dask: {hint}") from None
        for name in ("distributed", "distributed.client"):  # we report what fails
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._distributed, self._address = distributed, address
        self._name, self._mismatch = f"--scheduler {address}", ""
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
        try:
            asyncio.run(asyncio.wait_for(self._greet(address), CONNECT_SECONDS))
        except (OSError, TimeoutError):
            raise InputError(
                f"{self._name}: no Dask scheduler answered within {CONNECT_SECONDS} s; "
                "start one with `dask scheduler`, and give the address that it prints"
            ) from None
        except (ValueError, TypeError, AssertionError):
            raise InputError(f"{self._name}: write the address as tcp://HOST:8786") from None
        self._compare_versions()
        if self._mismatch:  # it may work all the same; Dask's own warning would repeat ours
            warn(f"{self._name}: warning: {self._mismatch}")
            warnings.filterwarnings("ignore", "Mismatched versions")
        with self._explaining():
            self._client = distributed.Client(address, timeout=4 * CONNECT_SECONDS)

    async def _greet(self, address: str) -> None:
        """Dask's own time-out does not cover a port that accepts and then says nothing."""
        options = self._distributed.Security().get_connection_args("client")
        (await self._distributed.comm.connect(address, **options)).abort()

    def _compare_versions(self) -> None:
        """Note who has another Dask or Python. Without an answer, what was known stands."""
        with suppress(Exception):
            theirs = asyncio.run(asyncio.wait_for(self._versions(), CONNECT_SECONDS))
            self._mismatch = mismatch(self._distributed.versions.get_versions(), theirs)

    async def _versions(self) -> list[tuple[str, Any]]:
        """Asked without a client, since one of another version may not get so far."""
        options = self._distributed.Security().get_connection_args("client")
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
            futures = [submit(_checked, __version__, function, *job, pure=False) for job in jobs]
            pending = dict(enumerate(futures))
            staffed = time.monotonic()
            while pending:
                with suppress(TimeoutError):
                    self._distributed.wait(list(pending.values()), POLL_SECONDS, "FIRST_COMPLETED")
                ended = [index for index, future in pending.items() if future.done()]
                for index in sorted(ended, key=lambda k: pending[k].status != "finished"):
                    yield index, pending.pop(index).result()
                if pending:
                    interrupts.check()
                if self._client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() > staffed + NO_WORKER_SECONDS:
                    raise InputError(
                        f"{self._name}: it has had no worker for {NO_WORKER_SECONDS} s; "
                        "start one with `dask worker ADDRESS`, with the scheduler's version of Dask"
                    )

    def close(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=2)
