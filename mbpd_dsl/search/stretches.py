"""Moves for long lines. They work on stretches: the stages from one tank to the next.

A stretch has a batch of its own, and depends little on the others. So a child need not draw its
stretches by lot, since what each costs in each parent is known; and the counts within one are best
changed together.
"""

from typing import Any

import numpy as np

from mbpd_dsl.common.arrays import Array, Indices, Mask

_DOUBT = 0.03  # of a comparison of costs, since the parents have different paces


def profiles(line: Any) -> Array:
    """By design, two rows with a column for each stage: its cost, with half of each tank beside it;
    and whether a tank follows. A part that breaks a limit by 10% is charged 10% of the plant."""
    found = np.zeros((2, len(line.units), len(line.cost)))
    with np.errstate(all="ignore"):
        for j, units in enumerate(line.units):
            found[0, j] = units.cost + sum(units.excess) * line.cost
        for j, tank in line.tanks.items():
            found[0, j : j + 2] += (tank.cost + sum(tank.excess) * line.cost) / 2
            found[1, j] = tank.installed
    return np.fmin(found.transpose(2, 0, 1), 1e300)


def cheaper(rng: np.random.Generator, own: Array, other: Array) -> Mask:
    """By design and stage: whether the `other` profile costs less, between tanks that both have."""
    count, _, stages = own.shape
    stretch = _numbered(own[:, 1] * other[:, 1]) + stages * np.arange(count)[:, None]
    mine, theirs = (np.bincount(stretch.ravel(), each[:, 0].ravel()) for each in (own, other))
    return (theirs * np.exp(_DOUBT * rng.standard_normal(len(mine))) < mine)[stretch]


def rescaled(rng: np.random.Generator, counts: Array, stages: Indices, profile: Array) -> Array:
    """The count genes of these `stages`; in one stretch of each design, times a common factor."""
    stretch, size = _numbered(profile[:, 1]), (len(counts), 1)
    chosen = np.take_along_axis(stretch, rng.integers(0, stretch.shape[1], size), axis=1)
    factor = np.exp(rng.choice([-1, 1], size) * rng.uniform(0.2, 0.7, size))
    scaled = np.floor(np.floor(counts) * factor + rng.uniform(0.2, 0.8, counts.shape)) + 0.5
    return np.where(stretch[:, stages] == chosen, scaled, counts)


def _numbered(tanks: Array) -> Indices:
    return (np.cumsum(tanks, axis=1) - tanks).astype(np.intp)
