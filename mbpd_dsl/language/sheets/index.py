"""Holds the labels of one sheet, and chooses among those that a text could mean."""

from collections.abc import Iterable
from functools import cached_property

from mbpd_dsl.language.sheets.cells import Grid
from mbpd_dsl.language.sheets.columns import headed_columns
from mbpd_dsl.language.sheets.headings import by_headings, with_names_filled
from mbpd_dsl.language.sheets.labels import Label, labels_of
from mbpd_dsl.language.sheets.names import ProductKeys, distance_to
from mbpd_dsl.language.sheets.tables import find_rows


class LabelIndex:
    """The labels of a sheet: as it is, and with each product's name over the blanks after it."""

    def __init__(self, grid: Grid, products: ProductKeys) -> None:
        self.grid, self._products = grid, products

    @cached_property
    def labels(self) -> list[Label]:
        return [label for row in find_rows(self.grid, self._products) for label in labels_of(row)]

    @cached_property
    def filled_labels(self) -> list[Label]:
        filled = with_names_filled(self.grid, self._products)
        return (
            self if filled.rows == self.grid.rows else LabelIndex(filled, self._products)
        ).labels


def search(indexes: list[LabelIndex], text: str, is_list: bool) -> list[Label]:
    """The labels that a text means: alone, or else together with other headings."""
    if is_list:
        return _nearest(match for x in indexes for match in headed_columns(x.grid, text))
    found = _nearest((distance_to(text, label.text), label) for x in indexes for label in x.labels)
    if any(label.has_figures for label in found):
        return found
    joint = _nearest(match for x in indexes for match in by_headings(x.filled_labels, text))
    return joint if any(label.has_figures for label in joint) else found or joint


def _nearest(matches: Iterable[tuple[int | None, Label]]) -> list[Label]:
    """The best matches, by rank. A title or a row of words counts only if no row has figures."""
    scored = [((not x.has_figures, distance), x) for distance, x in matches if distance is not None]
    best = min((score for score, _ in scored), default=None)
    return sorted((label for score, label in scored if score == best), key=lambda x: x.rank)


def distinct(labels: Iterable[Label]) -> list[Label]:
    """One label for each row of figures. Like rows under one merged label count once."""
    found: dict[tuple[object, ...], Label] = {}
    seen = set()
    for label in labels:
        if (place := (label.row, min(label.columns))) not in seen:
            seen.add(place)
            texts = (cell.text for cell in label.entries)
            found.setdefault((label.cell, label.row.table, *texts), label)
    return list(found.values())
