"""The population of a long line, which has far more structures to try than generations.

Its moves work on sections: the stages from one tank to the next. A section has a batch of its own,
and depends little on the others. So a child need not draw its sections by lot, since what each
costs in each parent is known; and the counts within one are best changed together.
"""

from typing import Any

import numpy as np

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.search.moves import Population
from mbpd_dsl.search.run import INFEASIBLE, Run

_LONG = 13  # stages; on shorter lines, the plain moves find the optimum in time
_SPLICED, _RESCALED = 0.7, 0.3  # the shares of the crossings, and of the steps
_FIRST_REFIT, _NEXT_REFIT = 0.08, 0.03  # how much dearer a trial may be, to be refitted
_MOST_REFITS = 6
_POLISHING = 0.75  # the part of a run after which the worst slots go to the best designs
_CULLED = 0.01  # the share of the slots, in each generation
_DOUBT = 0.03  # of a comparison of costs, since the parents have different paces


def new_population(run: Run, points: Array) -> Population:
    is_long = len(run.evaluator.plant.stages) >= _LONG
    return (LongLinePopulation if is_long else Population)(run, points)


class LongLinePopulation(Population):
    """A population that refits a new structure for as long as it closes in on the old."""

    def __init__(self, run: Run, points: Array) -> None:
        super().__init__(run, points)
        self._profiles, self._refits = profiles(run.line), np.zeros(len(points))
        whole = np.arange(run.first_whole, len(run.lower))
        self._counts = whole[(run.lower[whole] >= 1) & (run.gene_stage[whole] >= 0)]

    def vary_sections(self, trials: Array, mates: Indices, crossed: Mask, stepped: Mask) -> None:
        run, stages, draw = self.run, self.run.gene_stage, self.run.rng.random(len(trials))
        rows = np.flatnonzero(crossed & (draw < _SPLICED))
        taken = cheaper(run.rng, self._profiles[rows], self._profiles[mates[rows]])
        taken = taken[:, stages] & (stages >= 0)
        trials[rows] = np.where(taken, self.best[mates[rows]], self.best[rows])
        rows = np.flatnonzero(stepped & (draw > 1 - _RESCALED))
        trials[rows], counts = self.best[rows], np.ix_(rows, self._counts)
        trials[counts] = rescaled(
            run.rng, trials[counts], stages[self._counts], self._profiles[rows]
        )

    def challenge(self, trials: Array, refit_best: Mask) -> Mask:
        changed, run = super().challenge(trials, refit_best), self.run
        np.copyto(self._profiles, profiles(run.line), where=changed[:, None, None])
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
        is_near = (loss > 0) & (loss * self._refits < _NEXT_REFIT) & (self._refits < _MOST_REFITS)
        first = (loss < _FIRST_REFIT) | (scores > INFEASIBLE)
        return np.where(refitted, self.retry & is_new & is_near, first)


def profiles(line: Any) -> Array:
    """Each design's cost at each stage, with half of each tank beside it; and which tanks stand.

    A part that breaks a limit by 10% is charged 10% of the plant.
    """
    found = np.zeros((2, len(line.units), len(line.cost)))
    with np.errstate(all="ignore"):
        for j, units in enumerate(line.units):
            found[0, j] = units.cost + sum(units.excess) * line.cost
        for j, tank in line.tanks.items():
            found[0, j : j + 2] += (tank.cost + sum(tank.excess) * line.cost) / 2
            found[1, j] = tank.installed
    return np.fmin(found.transpose(2, 0, 1), 1e300)


def cheaper(rng: np.random.Generator, own: Array, other: Array) -> Mask:
    """Whether the `other` profile costs less, by design and stage, between tanks that both have."""
    count, _, stages = own.shape
    section = _numbered(own[:, 1] * other[:, 1]) + stages * np.arange(count)[:, None]
    mine, theirs = (np.bincount(section.ravel(), each[:, 0].ravel()) for each in (own, other))
    return (theirs * np.exp(_DOUBT * rng.standard_normal(len(mine))) < mine)[section]


def rescaled(rng: np.random.Generator, counts: Array, stages: Indices, profile: Array) -> Array:
    """Scale the count genes of these `stages` by a common factor, in one section of each design."""
    section, size = _numbered(profile[:, 1]), (len(counts), 1)
    chosen = np.take_along_axis(section, rng.integers(0, section.shape[1], size), axis=1)
    factor = np.exp(rng.choice([-1, 1], size) * rng.uniform(0.2, 0.7, size))
    scaled = np.floor(np.floor(counts) * factor + rng.uniform(0.2, 0.8, counts.shape)) + 0.5
    return np.where(section[:, stages] == chosen, scaled, counts)


def _numbered(tanks: Array) -> Indices:
    return (np.cumsum(tanks, axis=1) - tanks).astype(np.intp)
