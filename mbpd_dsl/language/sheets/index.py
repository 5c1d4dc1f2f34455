"""The labels of one sheet, and the choice among those that a text could mean."""

from collections import defaultdict
from collections.abc import Iterable

from mbpd_dsl.language.sheets.cells import Grid
from mbpd_dsl.language.sheets.labels import Label, labels_of
from mbpd_dsl.language.sheets.names import ProductKeys, loose_key, stem
from mbpd_dsl.language.sheets.tables import find_rows
from mbpd_dsl.text import name_key


class LabelIndex:
    def __init__(self, grid: Grid, products: ProductKeys) -> None:
        self.grid = grid
        self.labels = [label for row in find_rows(grid, products) for label in labels_of(row)]
        self._by_text: dict[str, list[Label]] = defaultdict(list)
        for label in self.labels:
            self._by_text[loose_key(label.text)].append(label)

    def matches(self, text: str) -> list[tuple[int, Label]]:
        """Each with its distance: 0 if exact, 1 if spaced otherwise, 2 if it adds a unit."""
        key = loose_key(text)
        found = [(int(name_key(x.text) != name_key(text)), x) for x in self._by_text.get(key, [])]
        for other, labels in self._by_text.items():
            if other.startswith(key) and other != key:
                found += [(2, x) for x in labels if stem(x.text, lambda n: loose_key(n) == key)]
        return found


def nearest(matches: Iterable[tuple[int, Label]]) -> list[Label]:
    """The best matches, by rank. A title or a row of words counts only if no row has figures."""
    scored = [
        ((not any(c.is_figure or c.flaw for c in label.entries), distance), label)
        for distance, label in matches
    ]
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
