"""Finds the labels of a row, which may stand in any column that is not a product's."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import count, pairwise, takewhile

from mbpd_dsl.language.sheets.cells import Grid, SheetCell
from mbpd_dsl.language.sheets.measures import read_measure
from mbpd_dsl.language.sheets.tables import UNITS, SheetRow, is_unit
from mbpd_dsl.text import name_key


class Rank(IntEnum):
    """Of two labels with one text, the lower is meant."""

    FIRST = 0  # the first cell of a plain row
    BEFORE = 1  # any other before the figures
    AFTER = 2  # probably a note


@dataclass(frozen=True, eq=False)
class Label:
    """`columns` are those of the products that it labels. `beside` has the row's other texts."""

    text: str
    cell: SheetCell
    rank: Rank
    row: SheetRow
    columns: dict[int, str]
    beside: list[SheetCell]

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

    @cached_property
    def inherited(self) -> list[SheetCell]:
        """The group or unit above each blank: a merged cell is saved as its first place alone."""
        row, table, own = self.row, self.row.table, self.row.table.start(self.cell)
        found = dict(row.cells)
        for number in takewhile(table.lines.__contains__, count(row.number - 1, -1)):
            if number == table.number and not table.down:
                break
            for k, cell in table.lines[number].items():
                found.setdefault(k, cell)
        blanks = (k for k in found if k not in row.cells and k not in table.columns)
        near = (k for k in blanks if not _is_parted(row, k, own))
        return [found[k] for k in near if k < own or (is_unit(found[k]) and found[k].text != "%")]

    @cached_property
    def unit_columns(self) -> set[int]:
        headed = (k for k, cell in self.row.table.header.items() if UNITS.fullmatch(cell.text))
        return {*headed, *(self.row.table.start(cell) for cell in self.beside if is_unit(cell))}

    def cells_about(self, column: int) -> list[SheetCell]:
        """The row's texts that may concern one product. Each may have a unit column of its own."""
        table, units = self.row.table, self.unit_columns
        first, last = min(self.columns), max(self.columns)
        others = {k for k in self.columns if table.header[k] is not table.header[column]}
        if len(units) > 1 and any(first < k < last for k in units):
            side = -1 if first - 1 in units and last + 1 not in units else 1
            others |= {k + side for k in others} & units
        cells = self.beside + [cell for cell in self.entries if not cell.is_figure]
        return [c for c in cells if c is not self.cell and table.start(c) not in others]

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
            yield Label(cell.text, cell, rank, row, columns, beside)
        if len(words := [c for c in dict.fromkeys(reversed(before)) if _is_word(c)]) > 1:
            text = " ".join(cell.text for cell in words)  # a group's name, then the row's
            yield Label(text, words[-1], Rank.AFTER, row, columns, beside)


def _is_word(cell: SheetCell) -> bool:
    return not cell.is_figure and not read_measure(cell.text)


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
            if j in row.cells and _is_word(row.cells[j]):
                corner = j in table.header and name_key(table.header[j].text) in table.corners
                apart = table.down or any(table.columns[i] == product for i in block)
                if corner or (apart and _is_parted(row, block[-1], j)):
                    yield block
                    block = []
                    break
        block.append(k)
    yield block
