"""Moves that the GA and the PSO share. Each works on a whole population at once."""

import numpy as np

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.search.niches import has_room, structures
from mbpd_dsl.search.run import INFEASIBLE, Run

_WORTH_REFITTING = 0.2  # how much dearer than its forebear a trial may be, in logarithms
_SETTLED_GENERATIONS, _SETTLED_GAIN = 30, 3e-5
_SHAKEN = 0.4  # the share of the rows, and of their genes


def random_points(run: Run, count: int) -> Array:
    """Draw any counts and tanks, with continuous genes in the middle of their ranges."""
    points = run.rng.uniform(run.lower, run.upper, (count, len(run.lower)))
    points[:, : run.first_whole] *= 0.3
    points[:, run.first_whole :] = np.floor(points[:, run.first_whole :]) + 0.5
    return points


def cut_mask(rng: np.random.Generator, count: int, places: Indices, cuts: int) -> Mask:
    """Which genes each of `count` children takes from its second parent.

    The parent changes at each of `cuts` random points among the genes' `places`.
    """
    mask = np.zeros((count, len(places)), dtype=bool)
    for point in rng.integers(0, places.max(initial=0) + 2, (cuts, count, 1)):
        mask ^= places >= point
    return mask


def step_whole_genes(run: Run, points: Array, rows: Indices) -> None:
    """Move one to three neighbouring counts or tanks of each of these rows up or down by one."""
    first, count = run.first_whole, len(run.lower) - run.first_whole
    if not count:
        return
    if run.explores:  # the new structure may want other choices and rates
        shape = len(rows), first - run.products
        shaken = (run.rng.random((len(rows), 1)) < _SHAKEN) & (run.rng.random(shape) < _SHAKEN)
        points[rows, run.products : first] += shaken * run.rng.standard_normal(shape)
    draws = run.rng.random((3, 3, len(rows)))
    gene = (draws[0, 0] * count).astype(np.intp)
    for chance, (place, sign, happens) in zip((1, 0.5, 0.25), draws, strict=True):
        column = first + gene
        old = points[rows, column]
        step = np.where(sign < 0.5, -1.0, 1.0) * (happens < chance)
        outside = (old + step < run.lower[column]) | (old + step > run.upper[column])
        points[rows, column] = np.where(outside, old - step, old + step)
        offset = (place * 6000).astype(np.intp) % 6 - 3
        gene = (gene + offset + (offset >= 0)) % count


def nudge_rates(run: Run, points: Array, rows: Indices) -> None:
    """Move one rate gene of each of these rows, by a step of any order of magnitude."""
    if run.first_whole > run.products:
        gene = run.rng.integers(run.products, run.first_whole, len(rows))
        size = 2 * np.exp(-5 * run.rng.random(len(rows)))
        points[rows, gene] += size * run.rng.standard_normal(len(rows))


class Population:
    """The best point that each slot has held, and the trials that challenge it.

    A trial that changes the structure is seldom good at its old paces. So a promising one is
    tried again in the next generation, at the paces that the evaluator's `refit` suggests.
    """

    def __init__(self, run: Run, points: Array) -> None:
        self.run = run
        self.best = points.copy()
        self.means: list[float] = []
        self.retry = np.ones(len(points), dtype=bool)
        self.scores, self._trial_paces = self._evaluate(points, ~self.retry)
        self._trials, self._paces = points.copy(), self._trial_paces.copy()
        self._structures = structures(run.line)

    def has_settled(self) -> bool:
        """Whether `means`, the mean score by generation, has stopped falling."""
        means, span = self.means, _SETTLED_GENERATIONS
        return len(means) > span and means[-span - 1] - means[-1] < _SETTLED_GAIN

    def vary_sections(self, trials: Array, mates: Indices, crossed: Mask, stepped: Mask) -> None:
        """On a long line, make some of these trials anew: see `long_lines.py`."""

    def challenge(self, trials: Array, refit_best: Mask) -> Mask:
        """Evaluate a generation, keep each trial that is no worse, and say which those are.

        The rows of `retry` and of `refit_best` are filled in here, with refitted points.
        """
        run, paces = self.run, slice(self.run.products)
        refitted = refit_best | self.retry
        trials[refit_best] = self.best[refit_best]
        trials[self.retry] = self._trials[self.retry]
        offered = np.where(self.retry[:, None], self._trial_paces, self._paces)
        np.copyto(trials[:, paces], offered, where=refitted[:, None])
        np.minimum(np.maximum(trials, run.lower, out=trials), run.upper, out=trials)
        scores, self._trial_paces = self._evaluate(trials, refitted)
        self._trials = trials.copy()
        wins = scores <= self.scores
        if run.explores:
            held, tried = self._structures, structures(run.line)
            wins &= has_room(held, self.scores, tried, scores) | (self.scores > INFEASIBLE)
            self._structures = np.where(wins, tried, held)
        np.copyto(
            self._paces, self._trial_paces, where=(wins | (refit_best & ~self.retry))[:, None]
        )
        self.retry = self._worth_retrying(trials, scores, refitted)
        np.copyto(self.best, trials, where=wins[:, None])
        np.copyto(self.scores, scores, where=wins)
        self.means.append(self.scores.mean())
        return wins

    def _worth_retrying(self, trials: Array, scores: Array, refitted: Mask) -> Mask:
        return ~refitted & ((scores < self.scores + _WORTH_REFITTING) | (scores > INFEASIBLE))

    def _evaluate(self, points: Array, refitted: Mask) -> tuple[Array, Array]:
        """Score and refit the points. One that is `refitted` already has a few stages resized."""
        stages = len(self.run.evaluator.plant.stages)
        start, length, size, squeeze = self.run.rng.random((4, len(points)))
        offset = np.arange(stages)[:, None] - (np.floor(start * (stages + 1)) - 1)
        change = refitted * 0.3 * np.exp(-3 * size) * self.run.rng.standard_normal(len(points))
        resize = np.where((offset >= 0) & (offset <= 4 * length), np.exp(change), 1.0)
        return self.run.score_and_refit(points, resize, np.minimum(1.07 - 0.42 * squeeze, 1.0))
