"""One run of a search: its random numbers, its budget, and the best that it has met."""

import math
import time
from collections.abc import Iterator, Sequence

import numpy as np

from mbpd_dsl.clock import Clock, Progress
from mbpd_dsl.compiler.evaluator import Array, Evaluator
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.operation import without_tiny_batches
from mbpd_dsl.search.settings import SearchSettings

INFEASIBLE = 1000.0
"""A score is the logarithm of the cost. Infeasible designs score above this, by violation."""

_STALL_GENERATIONS, _STALL_GAIN = 60, 1e-4


def is_flat(scores: Sequence[float], generations: int, gain: float) -> bool:
    """Whether scores, listed by generation, fell by less than `gain` in the last `generations`."""
    return len(scores) > generations and scores[-generations - 1] - scores[-1] < gain


class Run:
    """Every evaluation passes through here, and is counted."""

    def __init__(
        self,
        evaluator: Evaluator,
        method: str,
        seed: int,
        settings: SearchSettings,
        clock: Clock,
        until_stall: bool = False,
    ) -> None:
        self.evaluator, self.method, self.clock = evaluator, method, clock
        self.settings = settings.filled()
        self.rng = np.random.default_rng(seed)
        self.lower, self.upper = evaluator.lower, evaluator.upper
        self.products = len(evaluator.plant.products)
        self.first_whole: int = evaluator.module.FIRST_WHOLE
        self.gene_stage = evaluator.module.GENE_STAGE
        self.evaluations = 0
        self.history: list[float | None] = []
        """The cost of the best feasible design after each generation."""
        self.cpu_seconds: list[float] = []
        """The processor time spent by the end of each generation."""
        self.rejections: list[str] = []
        """A fault of each design that `best_design` had to pass over."""
        self._start = time.thread_time()
        self._until_stall = until_stall
        self._scores: list[float] = []
        self._records: list[Array] = []

    def generations(self) -> Iterator[int]:
        """Count the generations after the first, until the budget or the time is spent."""
        total = self.settings.generations
        for generation in range(1, total):
            stalled = self._until_stall and is_flat(self._scores, _STALL_GENERATIONS, _STALL_GAIN)
            if stalled or self.clock.expired:
                return
            self.clock.report(
                lambda: Progress(self.method, len(self.history) / total, self.history[-1])
            )
            yield generation

    def score(self, points: Array) -> Array:
        """Evaluate one generation in one call."""
        return self._record(points, *self.evaluator.evaluate(points))

    def score_and_refit(self, points: Array, stretch: Array, squeeze: Array) -> tuple[Array, Array]:
        """Also give each point's refitted pace genes, which have not been evaluated."""
        module = self.evaluator.module
        line = module.build(points)
        return self._record(points, line.cost, line.violation), module.refit(line, stretch, squeeze)

    def _record(self, points: Array, cost: Array, violation: Array) -> Array:
        penalty = INFEASIBLE + np.log1p(np.minimum(violation, 1e300))
        scores = np.where(violation > 0, penalty, np.log(np.maximum(cost, 1e-300)))
        self.evaluations += len(points)
        best = int(scores.argmin())
        record = self._scores[-1] if self._scores else math.inf
        if scores[best] < min(record, INFEASIBLE):
            self._records.append(points[best].copy())
            self.history.append(float(cost[best]))
        else:
            self.history.append(self.history[-1] if self.history else None)
        self._scores.append(min(record, float(scores[best])))
        self.cpu_seconds.append(time.thread_time() - self._start)
        return scores

    def best_design(self) -> Design | None:
        """The cheapest design met that the independent checker passes."""
        plant, self.rejections = self.evaluator.plant, []
        for genes in reversed(self._records):
            design = without_tiny_batches(plant, self.evaluator.decode(genes))
            if not (faults := check_design(plant, design)):
                return design
            self.rejections.append(faults[0])
        return None
