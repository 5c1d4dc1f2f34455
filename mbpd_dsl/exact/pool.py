"""The best points found so far, one for each structure."""

import math

from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.program.form import Point


class Pool:
    """Keeps `size` points. A structure is the values of the counts and the gates."""

    def __init__(self, layout: Layout, size: int) -> None:
        self.size = size
        self.best: Point | None = None
        self.best_value = self.worst_value = math.inf
        """`worst_value` is what a new structure must beat."""
        self._objective = layout.program.objective
        self._structure = [layout.numbers[c.column] for c in layout.choices if c.is_structure]
        self._kept: dict[tuple[float, ...], Point] = {}

    @property
    def points(self) -> list[Point]:
        return list(self._kept.values())

    def value_of(self, structure: tuple[float, ...]) -> float:
        kept = self._kept.get(structure)
        return kept[self._objective] if kept else math.inf

    def like(self, point: Point) -> Point:
        """The best point with that structure."""
        return self._kept.get(tuple(point[n] for n in self._structure), point)

    def offer(self, point: Point) -> None:
        """Take a point that has passed the check."""
        structure = tuple(point[n] for n in self._structure)
        if point[self._objective] < self.value_of(structure):
            self._kept[structure] = point
            ranked = sorted(self._kept, key=self.value_of)[: self.size]
            self._kept = {each: self._kept[each] for each in ranked}
            self.best, self.best_value = self._kept[ranked[0]], self.value_of(ranked[0])
            self.worst_value = self.value_of(ranked[-1]) if len(ranked) == self.size else math.inf
