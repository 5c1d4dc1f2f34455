"""Finds a sheet's tables, and in each the labelled rows under the products' names.

A sheet is scanned twice: by rows, for products that run across, and by columns, for products that
run down. The words here are those of the first scan; in the second, rows and columns swap.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise, takewhile

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language.sheets.cells import NONE_WORDS, NUMBER, CellLine, Grid, SheetCell
from mbpd_dsl.language.sheets.measures import is_measure, read_measure
from mbpd_dsl.language.sheets.names import ProductKeys, product_in
from mbpd_dsl.language.sheets.vocabulary import UNIT_LABEL

_TITLES = 10
_YEAR = re.compile("20[1-9][0-9]")
_CORNERS = re.compile(r"(figure|item|name|parameter|product|stage|equipment)s?")


@dataclass(eq=False)
class SheetTable:
    """A header and what is under it. `columns` has the key of the product in each."""

    grid: Grid
    down: bool
    number: int
    header: CellLine
    columns: dict[int, str]
    named_from: int  # the sheet's first row that names a product
    unit_rows: dict[int, CellLine] = field(default_factory=dict)
    first_figures: int | None = None
    labels_follow: bool = False  # the first figures had no label before them

    @property
    def lines(self) -> dict[int, CellLine]:
        return self.grid.columns if self.down else self.grid.rows

    @cached_property
    def first(self) -> int:
        """The first product's column."""
        return min(self.columns)

    @cached_property
    def captions(self) -> list[SheetCell]:
        """The corner, the titles above, the sheet's footnotes and its name: the nearest first."""
        rows = self.grid.rows
        top = self.first if self.down else self.number
        while self.down and (
            len(up := rows.get(top - 1, {})) > 1 or max(up, default=0) > self.number
        ):
            top -= 1  # the headings of other columns are no titles
        corner = [c for k, c in reversed(self.header.items()) if k < self.first and c.row >= top]
        above = [line for r, line in reversed(rows.items()) if r < top]
        titles = (takewhile if self.named_from < top else filter)(_is_prose, above)
        notes = takewhile(_is_prose, reversed(rows.values()))
        texts = (cell for line in (*titles, *notes) for cell in _statements(line))
        return [*corner, *texts, SheetCell(-1, 0, self.grid.title)]

    @property
    def units_lead(self) -> bool:
        return min(self.unit_rows, default=0) < (self.first_figures or 0)

    @property
    def corners(self) -> set[str]:
        """The keys of the header's cells above the labels."""
        return {name_key(cell.text) for k, cell in self.header.items() if k < self.first}

    @property
    def is_headed_product(self) -> bool:
        return any(re.fullmatch("products?( name)?", corner) for corner in self.corners)

    @property
    def has_bare_name(self) -> bool:
        """Whether a name outside the corner has no unit or note beside it."""
        named = ((self.header[k], key) for k, key in self.columns.items())
        return any(self.start(cell) and name_key(cell.text) == key for cell, key in named)

    @property
    def is_only_corner(self) -> bool:
        return not any(self.start(self.header[k]) for k in self.columns)

    @cached_property
    def product_notes(self) -> dict[int, tuple[SheetCell, bool]]:
        """What follows each product's name, and whether that is more than a remark on this one."""
        named = ((k, self.header[k], len(key)) for k, key in self.columns.items())
        notes = {k: replace(cell, text=cell.text[size:], shown="") for k, cell, size in named}
        pairs = {(self.columns[k], note.text) for k, note in notes.items()}
        counts = Counter(text for _, text in pairs)
        return {k: (note, counts[note.text] > 1 or len(notes) == 1) for k, note in notes.items()}

    def titles(self, header: int, row: int, column: int, with_notes: bool) -> list[SheetCell]:
        """The titles of the section that a place in the sheet is in, and then of its table.

        `with_notes` lets a section's title have text beside it, as in `Stock, see note`.
        """
        rows, found = self.grid.rows, []
        for end in (row, header):
            numbers = self._section_rows if with_notes and end == row else self._title_rows
            run = numbers[: bisect_left(numbers, end)][::-1][:_TITLES]
            for after, number in pairwise([end, *run]):
                between = (rows[r] for r in range(number + 1, after) if r in rows)
                if after == end:  # only a section's own rows may part it from its nearest title
                    between = (line for line in between if end != row and not _is_prose(line))
                if any(between) or (end == row and number <= header):
                    break
                line = rows[number]
                firsts = (cell for k, cell in line.items() if k <= column and k - 1 not in line)
                found += [cell for cell in firsts if not is_measure(cell.text)][-1:]
        return found

    @cached_property
    def _title_rows(self) -> list[int]:
        """The rows of words that each stand alone, or before a unit."""
        lines = ((number, self.grid.rows[number]) for number in self._section_rows)
        return [
            number
            for number, line in lines
            if _is_prose(line)
            and all(c is line.get(k - 1, c) or is_measure(c.text) for k, c in line.items())
        ]

    @cached_property
    def _section_rows(self) -> list[int]:
        """The rows that have no figure, and neither a product's name nor a word for each."""
        named = {self.header[k] for k in self.columns}

        def may_head(line: CellLine) -> bool:
            under = line if self.down else {k: line[k] for k in line if k in self.columns}
            is_filled = not self.down and 1 < len(self.columns) == len(set(under.values()))
            return _is_prose(under) and not is_filled and named.isdisjoint(line.values())

        return [number for number, line in self.grid.rows.items() if may_head(line)]

    def start(self, cell: SheetCell) -> int:
        """The column where a cell begins, if it is merged."""
        return cell.row if self.down else cell.column

    def entries(self, line: CellLine) -> list[SheetCell]:
        """A row's cells under the products, without a title that is merged across them."""
        under = (cell for k, cell in line.items() if k in self.columns)
        return [cell for cell in under if self.start(cell) >= self.first or cell.is_figure]

    def is_labelled_as_header(self, line: CellLine) -> bool:
        """Whether a row has no label, or the header's own."""
        keys = self._label_keys(line)
        return not keys or bool(keys & self._label_keys(self.header))

    def _label_keys(self, line: CellLine) -> set[str]:
        free = (k for k in line if k < self.first or (self.labels_follow and k not in self.columns))
        return {name_key(line[k].text) for k in free}


@dataclass(frozen=True, eq=False)
class SheetRow:
    """A row of a table. `rival` begins a row above that may be a header.

    A `plain` row is under a bare name that runs across, and no row of words interrupts its table.
    """

    table: SheetTable
    number: int
    cells: CellLine
    rival: SheetCell | None
    plain: bool

    def unit_cells(self, column: int) -> list[SheetCell]:
        """The nearest units above and below; first that on the side where the table has them."""
        rows = self.table.unit_rows
        above = [n for n in rows if n < self.number][-1:]
        below = [n for n in rows if n > self.number][:1]
        order = above + below if self.table.units_lead else below + above
        return [rows[n][column] for n in order if column in rows[n]]

    @property
    def is_only(self) -> bool:
        """Whether the sheet has no other figures for these products."""
        return self.table.first_figures == self.number == max(self.table.lines)

    def has_unit_in(self, cell: SheetCell) -> bool:
        """Whether a cell is in a column of units that is this column's own."""
        side = -1 if self.table.units_lead else 1
        return self.table.down and cell.column == self.number + side in self.table.unit_rows


def find_rows(grid: Grid, products: ProductKeys) -> Iterator[SheetRow]:
    texts = {cell.text for cell in grid.cells}
    names = {text: key for text in texts if (key := product_in(text, products))}
    if names:
        yield from _scan(grid, False, names)
        for row in list(_scan(grid, True, names)):
            # One name with only words beside it is part of a header that runs across.
            table = row.table
            has_figure = any(cell.is_figure for cell in table.entries(row.cells))
            if has_figure or table.first_figures is not None or len(table.columns) > 1:
                yield row


def _lines(grid: Grid, down: bool, names: dict[str, str]) -> Iterator[tuple[bool, int, CellLine]]:
    """The sheet's lines, each after whether an empty one precedes it, and its number.

    Where products run down, their column comes before any figures to the left of it.
    """
    lines = grid.columns if down else grid.rows
    for _, pairs in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        if down:
            first = next((n for n in run if _product_columns(lines[n], names)), None)
            run.sort(key=lambda number: number != first)
        for number in run:
            yield number == run[0], number, lines[number]


def _scan(grid: Grid, down: bool, names: dict[str, str]) -> Iterator[SheetRow]:
    table = rival = None
    start = next(r for r, line in grid.rows.items() if _product_columns(line, names))
    plain = gap = False  # gap: an empty row since the last figures
    for after_empty, number, line in _lines(grid, down, names):
        gap = gap or after_empty
        if columns := _product_columns(line, names):
            new = SheetTable(grid, down, number, line, columns, start)
            if table is None or _replaces(new, table, gap):
                table, rival, gap = new, None, False
                plain = not down and new.has_bare_name
                continue
            if down and len(columns) > 1 and not table.is_headed_product:
                rival = line[min(columns)]
        if table is None:
            continue
        yield SheetRow(table, number, line, rival, plain)
        entries = table.entries(line)
        if entries and (_is_labelled_units(table, line) or _is_under_names(table, line)):
            table.unit_rows[number] = line
        if any(cell.is_figure for cell in entries):
            if gap and not down and _may_be_header(table, line, entries):
                rival = entries[0]
            if table.first_figures is None and number not in table.unit_rows:
                table.first_figures = number
                table.labels_follow = min(line) >= table.first
            gap = False
        elif entries:
            words = [cell.text for cell in dict.fromkeys(entries)]
            begun = table.first_figures is not None
            plain = plain and not begun
            all_units = all(map(is_measure, words))
            if begun and (gap or not (down or all_units or _is_inside(table, line))):
                table = None
            elif all_units or number in table.unit_rows:
                table.unit_rows[number] = line
            elif (gap or (begun and not down)) and 1 < len(words) == len(set(words)):
                rival = entries[0]


def _is_prose(line: CellLine) -> bool:
    """Whether a row has no figure. A year or a date is none, nor is the 1000 of `Scale, 1000`."""
    cells = (cell for k, cell in line.items() if not _follows_unit_label(line, k))
    texts = (cell.text.casefold() for cell in cells if not _YEAR.fullmatch(cell.text))
    return not any(not text or text in NONE_WORDS or NUMBER.fullmatch(text) for text in texts)


def _follows_unit_label(line: CellLine, column: int) -> bool:
    return column - 1 in line and bool(UNIT_LABEL.fullmatch(line[column - 1].text))


def _statements(line: CellLine) -> Iterator[SheetCell]:
    """The cells that may speak of all figures. One next to another may just head a column."""
    for k, cell in line.items():
        if _follows_unit_label(line, k):
            yield replace(cell, text=f"Unit: {cell.text}")
        elif k - 1 not in line or line[k - 1].text.endswith(":") or is_measure(cell.text):
            yield cell


def _product_columns(line: CellLine, names: dict[str, str]) -> dict[int, str]:
    """The product in each column. A bare name wins over one with a note, and any over a corner."""
    found = {k: names[cell.text] for k, cell in line.items() if cell.text in names}
    if 0 in found and any(key == found[0] and line[k] is not line[0] for k, key in found.items()):
        del found[0]
    bare = {key for k, key in found.items() if name_key(line[k].text) == key}
    return {k: key for k, key in found.items() if key not in bare or name_key(line[k].text) == key}


def _replaces(new: SheetTable, old: SheetTable, gap: bool) -> bool:
    """Whether a row that names products is a header, and no row of the table above it."""
    line, entries = new.header, old.entries(new.header)
    more = len(set(new.columns.values())) - len(set(old.columns.values()))
    same_corner = old.is_labelled_as_header(line)
    if old.is_only_corner and more > 0:
        return True  # the old one was a title that names a product
    if any(cell.is_figure for cell in entries):
        names = [line[k] for k in new.columns if k in old.columns]
        in_words = any(not cell.is_figure for cell in names)
        return len(new.columns) > 1 and bool(names) and (same_corner or in_words) and more >= 0
    if new.down:
        same = bool(new.corners & old.corners) or new.is_headed_product
        return gap or same or (more > 0 and not old.is_headed_product)
    if new.has_bare_name:
        return True
    if new.is_only_corner:
        return 0 in old.columns
    return bool(entries and old.first_figures is not None) or (more >= 0 and (gap or bool(entries)))


def _is_under_names(table: SheetTable, line: CellLine) -> bool:
    """Whether a row without a label says one thing of several products, before any figures."""
    words = [cell.text for cell in table.entries(line) if not NUMBER.fullmatch(cell.text)]
    is_first = table.first_figures is None and not table.down and len(words) == len(line)
    return is_first and len(set(words)) < max(len(words), 2)


def _is_labelled_units(table: SheetTable, line: CellLine) -> bool:
    """Whether a row labelled `Unit` has units, and not pieces of equipment."""
    labels = (name_key(cell.text) for k, cell in line.items() if k not in table.columns)
    stated = (cell.is_uncalculated or read_measure(cell.text) for cell in table.entries(line))
    return any(map(UNIT_LABEL.fullmatch, labels)) and any(stated)


def _is_inside(table: SheetTable, line: CellLine) -> bool:
    """Whether a row of words has a label such as `Solvent`, and not that of a header."""
    label = name_key(next(iter(line.values())).text)
    return not table.is_labelled_as_header(line) and not _CORNERS.fullmatch(label)


def _may_be_header(table: SheetTable, line: CellLine, entries: list[SheetCell]) -> bool:
    """Whether figures after an empty row look like names: years, or under the header's label."""
    years = {cell.text for cell in entries if _YEAR.fullmatch(cell.text)}
    return 1 < len(entries) == len(years) or table.is_labelled_as_header(line)
