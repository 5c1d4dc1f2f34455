"""Jobs on a Dask cluster that the user has started. Dask reruns those of a lost worker."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from mbpd_dsl.errors import InputError
from mbpd_dsl.study.workers import Jobs
from mbpd_dsl.version import __version__

CONNECT_SECONDS = 4
NO_WORKER_SECONDS = 20


def _checked(version: str, function: Callable[..., Any], *job: Any) -> Any:
    if version != __version__:
        raise InputError(f"a worker has mbpd-dsl {__version__}, and this is {version}")
    return function(*job)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            hint = 'in the checkout, run pip install ".[cluster]"'
            raise InputError(f"--scheduler needs Dask: {hint}") from None
        for name in ("distributed", "distributed.client"):  # we report what fails
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._distributed, self._name = distributed, f"--scheduler {address}"
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
        try:
            asyncio.run(asyncio.wait_for(self._greet(address), CONNECT_SECONDS))
            self._client = distributed.Client(address, timeout=4 * CONNECT_SECONDS)
        except (OSError, TimeoutError):
            raise InputError(
                f"{self._name}: no Dask scheduler answered within {CONNECT_SECONDS} s; "
                "start one with `dask scheduler`, and give the address that it prints"
            ) from None
        except (ValueError, TypeError, AssertionError):
            raise InputError(f"{self._name}: write the address as tcp://HOST:8786") from None

    async def _greet(self, address: str) -> None:
        """Dask's own time-out does not cover a port that accepts and then says nothing."""
        options = self._distributed.Security().get_connection_args("client")
        (await self._distributed.comm.connect(address, **options)).abort()

    def run(self, function: Callable[..., Any], jobs: Jobs) -> Iterator[tuple[int, Any]]:
        try:
            submit = self._client.submit
            futures = [submit(_checked, __version__, function, *job, pure=False) for job in jobs]
            pending = dict(enumerate(futures))
            staffed = time.monotonic()
            while pending:
                with suppress(TimeoutError):
                    self._distributed.wait(list(pending.values()), 1, "FIRST_COMPLETED")
                for index in [index for index, future in pending.items() if future.done()]:
                    yield index, pending.pop(index).result()
                if self._client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() > staffed + NO_WORKER_SECONDS:
                    raise InputError(
                        f"{self._name}: it has had no worker for {NO_WORKER_SECONDS} s; "
                        "start one with `dask worker ADDRESS`"
                    )
        except InputError:
            raise
        except Exception as error:  # Dask has many, for a lost scheduler or a broken worker
            cause = f"{type(error).__name__}: {error}".partition("\n")[0][:120]
            raise InputError(
                f"{self._name}: the cluster failed ({cause}); its "
                "scheduler must stay up, and it and each worker need this release of mbpd-dsl"
            ) from None

    def close(self) -> None:
        with suppress(OSError, TimeoutError):
            self._client.close(timeout=2)
