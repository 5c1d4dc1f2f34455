"""The population of a long line, which has far more structures to try than generations."""

import numpy as np

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.search import stretches
from mbpd_dsl.search.moves import Slots
from mbpd_dsl.search.run import INFEASIBLE, Run

_LONG = 13  # stages; on shorter lines, the plain moves find the optimum in time
_SPLICED, _RESCALED = 0.7, 0.3  # the shares of the crossings, and of the steps
_WORTH_ONE, _WORTH_MORE = 0.08, 0.03  # how much dearer a trial may be, to be refitted
_MOST_REFITS = 6
_POLISHING = 0.75  # the part of a run after which the worst slots go to the best designs
_CULLED = 0.01  # the share of the slots, in each generation


def slots_for(run: Run, points: Array) -> Slots:
    return (LongSlots if len(run.evaluator.plant.stages) >= _LONG else Slots)(run, points)


class LongSlots(Slots):
    """A new structure is refitted again and again, for as long as it closes in on the old."""

    def __init__(self, run: Run, points: Array) -> None:
        super().__init__(run, points)
        self._profiles, self._refits = stretches.profiles(run.line), np.zeros(len(points))
        whole = np.arange(run.first_whole, len(run.lower))
        self._counts = whole[(run.lower[whole] >= 1) & (run.gene_stage[whole] >= 0)]

    def use_stretches(self, trials: Array, mates: Indices, crossed: Mask, stepped: Mask) -> None:
        run, stages, draw = self.run, self.run.gene_stage, self.run.rng.random(len(trials))
        rows = np.flatnonzero(crossed & (draw < _SPLICED))
        taken = stretches.cheaper(run.rng, self._profiles[rows], self._profiles[mates[rows]])
        taken = taken[:, stages] & (stages >= 0)
        trials[rows] = np.where(taken, self.best[mates[rows]], self.best[rows])
        rows = np.flatnonzero(stepped & (draw > 1 - _RESCALED))
        trials[rows], counts = self.best[rows], np.ix_(rows, self._counts)
        trials[counts] = stretches.rescaled(
            run.rng, trials[counts], stages[self._counts], self._profiles[rows]
        )

    def challenge(self, trials: Array, refit_best: Mask) -> Mask:
        changed, run = super().challenge(trials, refit_best), self.run
        np.copyto(self._profiles, stretches.profiles(run.line), where=changed[:, None, None])
        if len(run.logbook) > _POLISHING * run.settings.generations and not run.explores:
            order, count = self.scores.argsort(), int(_CULLED * len(trials))
            worst, best = order[len(order) - count :], order[run.rng.integers(0, 3, count)]
            for each in (self.best, self.scores, self._paces, self._profiles):
                each[worst] = each[best]
            changed[worst] = True
        return changed

    def _worth_retrying(self, trials: Array, scores: Array, refitted: Mask) -> Mask:
        self._refits = np.where(refitted, self._refits + 1, 0)
        whole, loss = slice(self.run.first_whole, None), scores - self.scores
        is_new = (np.floor(trials[:, whole]) != np.floor(self.best[:, whole])).any(axis=1)
        is_near = (loss > 0) & (loss * self._refits < _WORTH_MORE) & (self._refits < _MOST_REFITS)
        first = (loss < _WORTH_ONE) | (scores > INFEASIBLE)
        return np.where(refitted, self.retry & is_new & is_near, first)
