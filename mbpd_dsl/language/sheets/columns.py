"""Finds the list of `column(FILE, HEADING, FILTER)`: a table whose rows are no products."""

import re
from collections.abc import Iterator
from itertools import count, takewhile

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language.sheets.cells import CellLine, Grid, SheetCell
from mbpd_dsl.language.sheets.labels import Label, Rank
from mbpd_dsl.language.sheets.measures import is_measure
from mbpd_dsl.language.sheets.names import distance_to
from mbpd_dsl.language.sheets.tables import UNITS, SheetRow, SheetTable
from mbpd_dsl.language.sheets.vocabulary import UNITS

_TOTAL = re.compile(r"(grand |sub-?)?(total|sum|summe|gesamt)\b.*")


def headed_columns(grid: Grid, heading: str) -> Iterator[tuple[int, Label]]:
    """Each column with such a heading, and how far that is from the text. All rows are in it."""
    for cell in dict.fromkeys(grid.cells):
        if cell.text and (distance := distance_to(heading, cell.text)) is not None:
            rows = _rows_under(grid, cell)
            if rows:
                yield distance, _label(grid, cell, rows)


def _span(grid: Grid, heading: SheetCell) -> range:
    """The table's columns, as far as its headings run without a gap."""
    line = grid.rows[heading.row]
    left = next(k for k in count(heading.column, -1) if k - 1 not in line)
    return range(max(left - 1, 0), next(k for k in count(heading.column) if k not in line))


def cells_of(label: Label, row: int) -> CellLine:
    """A row's cells in the table. Before the figures, a blank stands for the group above it."""
    grid, span = label.grid, _span(label.grid, label.cell)
    found = {k: cell for k, cell in grid.rows[row].items() if k in span}
    first = next(k for k in span if k in grid.rows[label.cell.row])
    above = (grid.rows.get(r, {}) for r in range(row - 1, label.cell.row, -1))
    if first not in found and first < label.cell.column:
        group = next((line[first] for line in takewhile(bool, above) if first in line), None)
        found |= {first: group} if group else {}
    return found


def is_total(label: Label, row: int) -> bool:
    return any(_TOTAL.fullmatch(name_key(cell.text)) for cell in label.grid.rows[row].values())


def _rows_under(grid: Grid, heading: SheetCell) -> list[int]:
    """Those down to the table's end. After an empty row, it goes on only with another figure."""
    span, found = _span(grid, heading), list[int]()
    named = [k for k in span if k in grid.rows[heading.row]]
    for row in (r for r in grid.rows if r > heading.row):
        line = {k: cell for k, cell in grid.rows[row].items() if k in span}
        cell = line.get(heading.column)
        if not line or cell is heading:
            continue
        if cell and not (cell.is_figure or cell.flaw):
            follows_gap = found and row - 1 not in grid.rows
            if follows_gap or name_key(cell.text) == name_key(heading.text):
                break
            if not found and (is_measure(cell.text) or named[0] not in line):
                continue  # a second line of the heading
        is_title = len(named) > 1 and named[0] in line and len(set(line.values())) == 1
        if not is_title or (cell and cell.is_figure):
            found.append(row)
    return found if any(grid.rows[r].get(heading.column, heading).is_figure for r in found) else []


def _label(grid: Grid, heading: SheetCell, rows: list[int]) -> Label:
    """As the label of a table whose products run down, and have no names."""
    span, line = _span(grid, heading), grid.columns[heading.column]
    header = {row: SheetCell(row, span[0], "") for row in rows}
    table = SheetTable(grid, True, span[0], header, dict.fromkeys(rows, ""), heading.row)
    named = grid.rows[heading.row]
    table.unit_rows = {
        k: grid.columns[k] for k in span if k in named and UNITS.fullmatch(named[k].text)
    }
    figures = (k for k in span if (cell := grid.rows[rows[0]].get(k)) and cell.is_figure)
    table.first_figures = (
        heading.column if heading.column + 1 in table.unit_rows else next(figures, None)
    )
    beside = [line[r] for r in range(heading.row, rows[0]) if r in line]
    row = SheetRow(table, heading.column, line, None, False)
    return Label(heading.text, heading, Rank.BEFORE, row, table.columns, beside)
