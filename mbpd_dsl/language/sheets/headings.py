"""Finds the labels that a text means: alone, or with other headings, as in `Forecast 2027`.

A heading is a label, a group's name, a title, or in a long table a cell of the product's own row.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, lru_cache

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language.sheets.cells import Grid, SheetCell
from mbpd_dsl.language.sheets.columns import headed_columns
from mbpd_dsl.language.sheets.labels import Label, Rank, labels_of
from mbpd_dsl.language.sheets.names import ProductKeys, distance_to, product_in, stems
from mbpd_dsl.language.sheets.tables import find_rows

_VALUES = re.compile("(value|amount|quantity|qty|figure|wert|valeur|valor)s?")
_BETWEEN = " ,;:/-–"
_MOST_HEADINGS = 6


class LabelIndex:
    """The labels of one sheet, found when they are first asked for."""

    def __init__(self, grid: Grid, products: ProductKeys) -> None:
        self.grid, self._products = grid, products

    @cached_property
    def labels(self) -> list[Label]:
        return [label for row in find_rows(self.grid, self._products) for label in labels_of(row)]

    @cached_property
    def filled_labels(self) -> list[Label]:
        """The labels once each product's name covers the blanks after it, as if it were merged."""
        grid, rows = self.grid, {r: dict(line) for r, line in self.grid.rows.items()}
        for lines, crossing in ((grid.columns, grid.rows), (grid.rows, grid.columns)):
            for number, line in lines.items():
                named = [k for k, cell in line.items() if product_in(cell.text, self._products)]
                for start in named if len(named) > 1 else ():
                    k = start + 1
                    while k not in line and len(crossing.get(k, ())) > 1:
                        row, column = (number, k) if lines is grid.rows else (k, number)
                        rows[row][column], k = line[start], k + 1
        if rows == grid.rows:
            return self.labels
        filled = replace(grid, rows={r: dict(sorted(line.items())) for r, line in rows.items()})
        return LabelIndex(filled, self._products).labels


def search(indexes: list[LabelIndex], text: str, is_list: bool) -> list[Label]:
    """The labels that a text means: alone, or else together with other headings."""
    if is_list:
        return _nearest(match for x in indexes for match in headed_columns(x.grid, text))
    found = _nearest((distance_to(text, label.text), label) for x in indexes for label in x.labels)
    if any(label.has_figures for label in found):
        return found
    joint = _nearest(match for x in indexes for match in _by_headings(x.filled_labels, text))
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


def _by_headings(labels: list[Label], text: str) -> Iterator[tuple[int, Label]]:
    """The labels whose headings make up `text`, each for the products where they do.

    With each comes its distance, which grows with each title that stands between.
    """
    key = name_key(text)
    filled = {label.row for label in labels if label.row.table.down and label.has_figures}
    counts = Counter(row.table for row in filled)
    for label in labels:
        words = _spellings(label.text)
        # A long table's figures need no heading if it is `Value`, or no other column has figures.
        is_headed = any(map(_VALUES.fullmatch, words))
        holds_values = label.row in filled and (is_headed or counts[label.row.table] == 1)
        if not (holds_values or any(word in key for word in words)):
            continue
        found: dict[int, dict[int, list[SheetCell]]] = defaultdict(dict)
        for column in label.columns:
            near = [label.cell, *label.beside, *label.inherited, *label.corner]
            crossing, titles = label.crossing(column), label.titles(column)
            headings = dict.fromkeys([*near, *crossing, *titles])
            cells = [c for c in headings if any(x in key for x in _words(c))]
            used = _cover(key, cells[:_MOST_HEADINGS]) or []
            is_implied = holds_values and not set(used).isdisjoint(crossing)
            if label.cell in used or is_implied:
                distance = max((titles.index(c) for c in used if c in titles), default=0)
                distance += sum(name_key(c.text) not in key for c in used)
                found[distance + 100 * (label.cell not in used)][column] = used
        for distance, by_column in found.items():
            columns = {k: label.columns[k] for k in by_column}
            yield distance, replace(label, rank=Rank.BEFORE, columns=columns, headings=by_column)


@lru_cache(maxsize=4096)
def _spellings(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(name_key, (text, *stems(text)))))


def _words(cell: SheetCell) -> tuple[str, ...]:
    return _spellings(cell.text) + _spellings(cell.shown)


def _cover(key: str, cells: list[SheetCell]) -> list[SheetCell] | None:
    """The cells whose texts make up `key`, in any order."""
    for cell in cells:
        for word in _words(cell):
            if key == word:
                return [cell]
            if key.startswith(word) and key[len(word)] in _BETWEEN:
                others = [other for other in cells if other is not cell]
                if rest := _cover(key[len(word) :].lstrip(_BETWEEN), others):
                    return [cell, *rest]
    return None
