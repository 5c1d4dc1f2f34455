"""One run of a search: its random numbers, its budget, and the best that it has met."""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from deap import tools

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.common.clock import Clock, Progress
from mbpd_dsl.compiler.evaluator import Evaluator
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.search.settings import SearchSettings

INFEASIBLE = 1000.0
"""A score is the logarithm of the cost. Infeasible designs score above this, by violation."""

_STALL_GENERATIONS, _STALL_GAIN = 60, 1e-4
_MANY_STAGES = 10  # from which the proof improves a design faster than a search does
_EXPLORING = 0.8


class Run:
    """Evaluates each generation of a search, and gives it a row in the `logbook`."""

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
        self.line: Any = None
        """The last generation, as the evaluator built it."""
        self.logbook = tools.Logbook()
        self.rejections: list[str] = []
        """A fault of each design that `best_design` had to pass over."""
        self._start = time.thread_time()
        self._until_stall = until_stall
        self._records: list[Array] = []

    @property
    def history(self) -> list[float | None]:
        """The cost of the best feasible design after each generation."""
        return self.logbook.select("cost")

    @property
    def cpu_seconds(self) -> list[float]:
        """The processor time spent by the end of each generation."""
        return self.logbook.select("cpu")

    @property
    def explores(self) -> bool:
        """Whether it keeps niches. The last part of a run is for the best of them."""
        is_early = len(self.logbook) < _EXPLORING * self.settings.generations
        return is_early and self.evaluator.plant.has_decisions

    def generations(self) -> Iterator[int]:
        """Count the generations after the first, until the budget or the time is spent."""
        total, log = self.settings.generations, self.logbook
        for generation in range(1, total):
            if self.clock.expired or (self._until_stall and self._has_stalled()):
                return
            self.clock.report(lambda: Progress(self.method, len(log) / total, log[-1]["cost"]))
            yield generation

    def _has_stalled(self) -> bool:
        then, now = self.logbook[-_STALL_GENERATIONS - 1 :][0], self.logbook[-1]
        is_enough = now["cost"] is not None and len(self.evaluator.plant.stages) >= _MANY_STAGES
        has_stalled = then["score"] - now["score"] < _STALL_GAIN
        return now["gen"] >= _STALL_GENERATIONS and (is_enough or has_stalled)

    def score(self, points: Array) -> Array:
        """Evaluate one generation in one call."""
        return self._record(points, *self.evaluator.evaluate(points))

    def score_and_refit(self, points: Array, resize: Array, squeeze: Array) -> tuple[Array, Array]:
        """Evaluate one generation, and give each point's refitted pace genes as well."""
        module = self.evaluator.module
        self.line = line = module.build(points)
        return self._record(points, line.cost, line.violation), module.refit(line, resize, squeeze)

    def _record(self, points: Array, cost: Array, violation: Array) -> Array:
        penalty = INFEASIBLE + np.log1p(np.minimum(violation, 1e300))
        scores = np.where(violation > 0, penalty, np.log(np.maximum(cost, 1e-300)))
        self.evaluations += len(points)
        best = int(scores.argmin())
        log = self.logbook
        score, cheapest = (log[-1]["score"], log[-1]["cost"]) if log else (math.inf, None)
        if scores[best] < min(score, INFEASIBLE):
            self._records.append(points[best].copy())
            cheapest = cost.item(best)
        score, cpu = min(score, scores.item(best)), time.thread_time() - self._start
        log.record(gen=len(log), evals=self.evaluations, cost=cheapest, score=score, cpu=cpu)
        return scores

    def best_design(self) -> Design | None:
        """The cheapest design met that the independent checker passes."""
        plant, self.rejections = self.evaluator.plant, []
        for genes in reversed(self._records):
            design = self.evaluator.decode(genes)
            if not (faults := check_design(plant, design)):
                return design
            self.rejections.append(faults[0])
        return None
