"""Timing, memory and verdicts."""

import resource
import sys
import time
from collections.abc import Callable

import numpy as np

from mbpd_dsl import Evaluator
from mbpd_dsl.common.arrays import Array


def best_time(work: Callable[[], object], calls: int = 1, rounds: int = 5) -> float:
    """Seconds for one call, in the fastest of a few rounds."""
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        for _ in range(calls):
            work()
        times.append((time.perf_counter() - start) / calls)
    return min(times)


def peak_megabytes(children: bool = False) -> float:
    peak = resource.getrusage(
        resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF
    ).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def population(evaluator: Evaluator, size: int = 200) -> Array:
    shape = size, len(evaluator.lower)
    return np.random.default_rng(0).uniform(evaluator.lower, evaluator.upper, shape)


class Targets:
    """Prints each figure beside its target. `status` is 1 if any was missed."""

    def __init__(self) -> None:
        self.status = 0

    def at_least(self, name: str, value: float, target: float) -> None:
        self._show(name, value, f"at least {target:g}", value >= target)

    def at_most(self, name: str, value: float, target: float) -> None:
        self._show(name, value, f"at most {target:g}", value <= target)

    def _show(self, name: str, value: float, target: str, met: bool) -> None:
        self.status |= not met
        print(f"{'ok    ' if met else 'MISSED'} {name}: {value:.4g} ({target})", flush=True)
