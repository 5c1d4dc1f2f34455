"""Finds the labels of a row, which may stand in any column that is not a product's."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import count, pairwise, takewhile

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language.sheets.cells import Grid, SheetCell, first_filled
from mbpd_dsl.language.sheets.measures import is_measure
from mbpd_dsl.language.sheets.tables import SheetRow
from mbpd_dsl.language.sheets.vocabulary import UNIT_LABEL


class Rank(IntEnum):
    """Orders labels that have one text: the lower is meant."""

    FIRST = 0  # the first cell of a plain row
    BEFORE = 1  # any other before the figures
    AFTER = 2  # probably a note


@dataclass(frozen=True, eq=False)
class Label:
    """A text that names a row's figures in the products' `columns`. `beside` has its other texts.

    `headings` has the cells by which it was found in each column, if it took more than its own.
    """

    text: str
    cell: SheetCell
    rank: Rank
    row: SheetRow
    columns: dict[int, str]
    beside: list[SheetCell]
    headings: dict[int, list[SheetCell]] = field(default_factory=dict)

    @property
    def grid(self) -> Grid:
        return self.row.table.grid

    @property
    def place(self) -> str:
        return self.grid.place(self.cell)

    @property
    def entries(self) -> list[SheetCell]:
        own = {k: cell for k, cell in self.row.cells.items() if k in self.columns}
        return self.row.table.entries(own)

    @property
    def has_figures(self) -> bool:
        return any(cell.is_figure or cell.flaw for cell in self.entries)

    @cached_property
    def corner(self) -> list[SheetCell]:
        """The header's cells above the row's labels."""
        header = self.row.table.header
        return [
            header[k]
            for k in map(self.row.table.start, self.beside)
            if k in header and k not in self.row.table.columns and k < max(self.columns)
        ]

    def titles(self, column: int, with_notes: bool = True) -> list[SheetCell]:
        """The titles of a figure's section, and then those of its table."""
        table, row = self.row.table, self.row.number
        if table.down:
            return table.titles(self.cell.row, column, row, with_notes)
        return table.titles(table.number, row, min(self.columns), with_notes)

    def crossing(self, column: int) -> list[SheetCell]:
        """The other cells of one product's column. Before its name, a blank continues a group."""
        table, grid = self.row.table, self.grid
        if not table.down:
            between = range(table.number + 1, table.first_figures or 0)
            return [
                c for n, c in grid.columns[column].items() if n in between and n != self.row.number
            ]
        found = [
            c for n, c in grid.rows[column].items() if n not in (self.row.number, table.number)
        ]
        for n in (n for n in table.lines if n < table.number and n not in grid.rows[column]):
            above = takewhile(table.columns.__contains__, count(column - 1, -1))
            found += first_filled(grid.rows, above, n) * (n != self.row.number)
        return found

    def unit_notes(self, column: int) -> list[SheetCell]:
        """The units that stand as a note in one product's row, outside the columns of units."""
        table = self.row.table
        line = table.grid.rows[column] if table.down else {}
        return [c for k, c in line.items() if k not in table.unit_rows and is_measure(c.text)]

    @cached_property
    def inherited(self) -> list[SheetCell]:
        """The group or unit above each blank: a merged cell is saved as its first place alone."""
        row, table, own = self.row, self.row.table, self.row.table.start(self.cell)
        above = range(row.number - 1, -1 if table.down else table.number, -1)
        places = table.grid.rows if table.down else table.grid.columns
        blanks = (k for k in places if k not in row.cells and k not in table.columns)
        found = ((k, c) for k in blanks for c in first_filled(table.lines, above, k))
        near = ((k, cell) for k, cell in found if not _is_parted(row, k, own))
        return [cell for k, cell in near if k < own or (is_measure(cell.text) and cell.text != "%")]

    @cached_property
    def unit_columns(self) -> set[int]:
        table = self.row.table
        headed = {k for k, cell in table.header.items() if UNIT_LABEL.fullmatch(cell.text)}
        return headed | {table.start(cell) for cell in self.beside if is_measure(cell.text)}

    def cells_about(self, column: int) -> tuple[list[SheetCell], ...]:
        """The headings, the cells for a unit, and the remarks that may concern one figure.

        Each product may have a unit column of its own.
        """
        table, units = self.row.table, self.unit_columns
        first, last = min(self.columns), max(self.columns)
        others = {k for k in self.columns if table.header[k] is not table.header[column]}
        if len(units) > 1 and any(first < k < last for k in units):
            side = -1 if first - 1 in units and last + 1 not in units else 1
            others |= {k + side for k in others} & units
        words = [c for c in (*self.beside, *self.entries) if c in self.beside or not c.is_figure]
        headings = list(dict.fromkeys([self.cell, *self.headings.get(column, ())]))
        cells = {c: table.start(c) for c in words if c not in headings}
        cells = {c: k for c, k in cells.items() if k not in others}
        own = max(table.start(cell) for cell in headings if cell in (self.cell, *self.beside))
        unnamed = {k for k in range(own + 1, table.first) if k not in table.header}
        unit_cells = [c for c, k in cells.items() if k in units | unnamed]
        headings += [c for c, k in cells.items() if k < first and c not in unit_cells]
        return headings, unit_cells, [c for c in cells if c not in headings + unit_cells]

    def unheaded(self, column: int) -> Iterator[SheetCell]:
        """The cells after a figure that its product's name, or this label, may be merged over."""
        row, table, own = self.row, self.row.table, self.row.table.start(self.cell)
        for k in takewhile(lambda k: k in row.cells and k not in table.header, count(column + 1)):
            yield row.cells[k]
        for line in (table.lines.get(number, {}) for number in count(row.number + 1)):
            if own > column or column not in line or line.keys() & {own, own - 1}:
                return
            yield line[column]


def labels_of(row: SheetRow) -> Iterator[Label]:
    table, cells = row.table, row.cells
    blocks = list(_blocks(row))
    for index, block in enumerate(blocks):
        low = blocks[index - 1][-1] if index else -1
        columns = {k: table.columns[k] for k in block}
        before = _outwards(row, [k for k in reversed(cells) if low < k < block[0]], block[0], True)
        rest = [k for k in cells if k > block[0] and k not in columns]
        after = [cells[k] for k in rest if k < block[-1]]
        after += _outwards(row, [k for k in rest if k > block[-1]], block[-1], not before)
        ranks = dict.fromkeys(after, Rank.AFTER) | dict.fromkeys(reversed(before), Rank.BEFORE)
        if not table.down and not index:
            edge = next((k for k in block if k), 0)
            own = (cell for k, cell in cells.items() if k < edge and cell.row == row.number)
            if first := next(own, None):
                ranks[first] = Rank.FIRST if row.plain else Rank.BEFORE
        beside = list(ranks)
        for cell, rank in ranks.items():
            for text in [cell.text, cell.shown] if cell.shown else [cell.text]:
                yield Label(text, cell, rank, row, columns, beside)


def _is_word(cell: SheetCell) -> bool:
    return not cell.is_figure and not is_measure(cell.text)


def _is_parted(row: SheetRow, one: int, other: int) -> bool:
    """Whether an empty column lies between two others."""
    between = range(min(one, other) + 1, max(one, other))
    return any(k not in row.cells and k not in row.table.header for k in between)


def _outwards(row: SheetRow, columns: list[int], edge: int, needs_label: bool) -> list[SheetCell]:
    """The cells up to an empty column, beyond which is another table; or on to the first label."""
    found = []
    for inner, k in pairwise([edge, *columns]):
        if not needs_label and _is_parted(row, inner, k):
            break
        found.append(row.cells[k])
        needs_label = needs_label and not _is_word(row.cells[k])
    return found


def _blocks(row: SheetRow) -> Iterator[list[int]]:
    """The products' columns, parted where a table with labels of its own begins beside another."""
    table = row.table
    block: list[int] = []
    for k, product in table.columns.items():
        for j in range(block[-1] + 1, k) if block else ():
            if j in row.cells:
                corner = j in table.header and name_key(table.header[j].text) in table.corners
                apart = table.down or any(table.columns[i] == product for i in block)
                is_word = _is_word(row.cells[j])
                is_label = corner and not is_measure(row.cells[j].text)
                if is_label or (is_word and apart and _is_parted(row, block[-1], j)):
                    yield block
                    block = []
                    break
        block.append(k)
    yield block
