"""The best designs found so far, one for each structure."""

import math

import numpy as np

from mbpd_dsl.exact.cuts import Array
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.model.design import Design


class Pool:
    """Keeps `size` designs. A structure is the unit counts and the places of the tanks."""

    def __init__(self, form: Formulation, size: int = 1) -> None:
        self.size = size
        self.best: Design | None = None
        self.best_value = self.worst_value = math.inf
        """`worst_value` is what a new structure must beat."""
        self._form = form
        self._is_structure = np.array(form.program.is_structure, dtype=bool)
        self._kept: dict[tuple[float, ...], tuple[float, Design]] = {}

    @property
    def designs(self) -> list[Design]:
        return [design for _, design in self._kept.values()]

    def value_of(self, structure: Array) -> float:
        kept = self._kept.get(tuple(structure.tolist()))
        return kept[0] if kept else math.inf

    def offer(self, design: Design) -> None:
        """Take a design that has passed the checker."""
        structure, value = (
            self._form.choices_of(design)[self._is_structure],
            self._form.value(design),
        )
        if value < self.value_of(structure):
            self._kept[tuple(structure.tolist())] = value, design
            ranked = sorted(self._kept.items(), key=lambda entry: entry[1][0])[: self.size]
            self._kept = dict(ranked)
            self.best_value, self.best = ranked[0][1]
            self.worst_value = ranked[-1][1][0] if len(ranked) == self.size else math.inf
