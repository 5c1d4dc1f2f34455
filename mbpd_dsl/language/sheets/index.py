"""The labels of one sheet, and the choice among those that a text could mean."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from mbpd_dsl.language.sheets.cells import Grid
from mbpd_dsl.language.sheets.headings import by_headings, with_names_filled
from mbpd_dsl.language.sheets.labels import Label, labels_of
from mbpd_dsl.language.sheets.names import ProductKeys, distance_to, loose_key
from mbpd_dsl.language.sheets.tables import find_rows


class LabelIndex:
    def __init__(self, grid: Grid, products: ProductKeys) -> None:
        self.grid, self._products = grid, products

    @cached_property
    def labels(self) -> list[Label]:
        return self._labels(self.grid)

    def _labels(self, grid: Grid) -> list[Label]:
        return [label for row in find_rows(grid, self._products) for label in labels_of(row)]

    @cached_property
    def _by_text(self) -> dict[str, list[Label]]:
        found = defaultdict(list)
        for label in self.labels:
            found[loose_key(label.text)].append(label)
        return found

    @cached_property
    def _filled_labels(self) -> list[Label]:
        filled = with_names_filled(self.grid, self._products)
        return self.labels if filled.rows == self.grid.rows else self._labels(filled)

    def matches(self, text: str) -> Iterator[tuple[int, Label]]:
        """The labels that a text may mean, each with its distance."""
        key = loose_key(text)
        for label in (x for own, xs in self._by_text.items() if own.startswith(key) for x in xs):
            if (distance := distance_to(text, label.text)) is not None:
                yield distance, label

    def joint_matches(self, text: str) -> Iterator[tuple[int, Label]]:
        """Those that it may mean together with other headings."""
        return by_headings(self._filled_labels, text)


def nearest(matches: Iterable[tuple[int, Label]]) -> list[Label]:
    """The best matches, by rank. A title or a row of words counts only if no row has figures."""
    scored = [((not label.has_figures, distance), label) for distance, label in matches]
    best = min((score for score, _ in scored), default=None)
    return sorted((label for score, label in scored if score == best), key=lambda x: x.rank)


def distinct(labels: Iterable[Label]) -> list[Label]:
    """One for each row of figures. Rows under one merged label count once if they are alike."""
    found: dict[tuple[object, ...], Label] = {}
    seen = set()
    for label in labels:
        if (place := (label.row, min(label.columns))) not in seen:
            seen.add(place)
            texts = (cell.text for cell in label.entries)
            found.setdefault((label.cell, label.row.table, *texts), label)
    return list(found.values())
