"""What DEAP needs from us: individuals, their fitness, and the global random generator."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from deap import base
from numpy.typing import NDArray

_LOCK = threading.Lock()


class Lower(base.Fitness):
    """A fitness that is better when lower. A plain subclass, as `creator` makes global ones."""

    weights = (-1.0,)


@dataclass(eq=False)
class Individual:
    """One design for DEAP, whose `genes` are a view of row `slot` of the population's matrix."""

    slot: int
    genes: NDArray
    fitness: base.Fitness


def same_genes(one: Individual, other: Individual) -> bool:
    return np.array_equal(one.genes, other.genes)


@contextmanager
def seeded_random(rng: np.random.Generator) -> Iterator[None]:
    """Seed the global `random`, from which DEAP's operators draw, and then put it back."""
    with _LOCK:
        state = random.getstate()
        random.seed(int(rng.integers(2**62)))
        try:
            yield
        finally:
            random.setstate(state)
