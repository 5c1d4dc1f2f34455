"""Keeps one structure from taking over a population.

With choices, options and owned units, a structure is often good only in a narrow range of the
continuous genes. It needs time to get there, in which it would lose to one that is well tuned.
"""

from typing import Any

import numpy as np

from mbpd_dsl.common.arrays import Array, Mask

_SHARE = 0.06  # of the slots, that one structure may fill


def structures(line: Any) -> Array:
    """A number for each design that stands for its counts, tanks and options."""
    parts = [count for units in line.units for count in units[:2]]
    parts += [tank.installed for tank in line.tanks.values()]
    parts += [units.option for units in line.units if units.options]
    return sum((part * np.sin(k) for k, part in enumerate(parts, 1)), np.zeros_like(line.cost))


def has_room(held: Array, scores: Array, trials: Array, trial_scores: Array) -> Mask:
    """Whether each trial may take its slot: its structure is there already, or is in few slots;
    or it is the best of that structure. `held` and `trials` are from `structures`."""
    _, niches = np.unique(np.concatenate([held, trials]), return_inverse=True)
    old, new = niches.reshape(2, -1)
    best = np.full(len(niches), np.inf)
    np.minimum.at(best, old, scores)
    is_few = np.bincount(old, minlength=len(niches))[new] < _SHARE * len(held)
    return (new == old) | is_few | (trial_scores < best[new])
