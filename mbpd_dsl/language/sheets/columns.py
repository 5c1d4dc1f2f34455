"""Finds the list of `column(FILE, HEADING, FILTER)`: a table whose rows are no products."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language.sheets.cells import NONE_WORDS, CellLine, Grid, SheetCell, first_filled, tidy
from mbpd_dsl.language.sheets.figures import Request, SheetFigure, read_figure
from mbpd_dsl.language.sheets.labels import Label, Rank
from mbpd_dsl.language.sheets.measures import is_measure
from mbpd_dsl.language.sheets.names import distance_to
from mbpd_dsl.language.sheets.tables import SheetRow, SheetTable
from mbpd_dsl.language.sheets.vocabulary import UNIT_LABEL
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s

_DECIMAL = re.compile(r"\d+([.,]\d+)?")
_TOTAL = re.compile(r"(?i)\b((sub-?)?totale?s?|sum(me|a)?|gesamt|average|mean|σ|итого|合计)\b")


def headed_columns(grid: Grid, heading: str) -> Iterator[tuple[int, Label]]:
    """Each column of figures with such a heading, and how far that is from the text."""
    for cell in dict.fromkeys(grid.cells):
        distance = distance_to(heading, cell.text) if cell.text else None
        if distance is not None and (rows := _rows_under(grid, cell)):
            yield distance, _label(grid, cell, rows)


def listed_figures(labels: list[Label], request: Request, *words: s.Text) -> Iterator[SheetFigure]:
    """The figures of the one column that `words` name: a heading, and perhaps a filter."""
    key = name_key(tidy(words[1].text)) if words[1:] else ""
    lists = [_FilteredColumn(label, key) for label in labels]
    if not (found := [each for each in lists if each.kept]):
        texts = [c.text for x in lists for row in x.lines for c in x.cells(row) if not c.is_figure]
        message = f"no row under {labels[0].place} has a cell `{words[1].text}`"
        raise Fault(words[1].span, message, suggest(words[1].text, texts[:1000]))
    if found[1:]:
        message = f"`{request.text}` stands twice: {' and '.join(x.label.place for x in found[:2])}"
        hint = "give each its own heading, or name the sheet as a fourth value"
        raise Fault(words[0].span, message, hint)
    return found[0].figures(request)


class _FilteredColumn:
    """The rows under a heading. Those with a cell or a title `key` are `kept`; or all are."""

    def __init__(self, label: Label, key: str) -> None:
        self.label, self.key, self.span = label, key, _span(label.grid, label.cell)
        self.lines = {row: _line(label.grid, row, self.span) for row in label.columns}
        self.kept = {r: "" for r in self.lines if not key or any(map(self._fits, self.cells(r)))}

    def _fits(self, cell: SheetCell) -> bool:
        return bool(self.key) and self.key in map(name_key, (cell.text, cell.shown))

    def cells(self, row: int) -> list[SheetCell]:
        """A row's cells and titles. In the first column, a blank stands for the group above it."""
        rows, heading = self.label.grid.rows, self.label.cell
        first = next(k for k in self.span if k in rows[heading.row])
        group = first_filled(rows, range(row, heading.row, -1), first) * (first < heading.column)
        return [*self.lines[row].values(), *group, *self.label.titles(row)]

    def figures(self, request: Request) -> Iterator[SheetFigure]:
        """Read the rows that are kept, and warn of each row that may be in or out by mistake."""
        label, span = replace(self.label, columns=self.kept), request.call.span
        above: CellLine = {}  # the last filled cell of each column
        for previous, row in pairwise([min(self.lines), *self.lines]):
            cell = label.row.cells.get(row) or SheetCell(row, label.row.number, "")
            place, line, kind = label.grid.place(cell), self.lines[row], self._left_out_as(row)
            above |= line
            if row not in self.kept:
                if not kind and (group := next(filter(self._fits, above.values()), None)):
                    blank = replace(group, row=row).address
                    message = f"{place} is left out: {blank} is blank, below `{group.text}`"
                    request.warn(span, (place, self.key), message, f"fill in {blank}")
            elif kind:
                hint = "if it is none, give its row a figure and a name of its own"
                request.warn(span, place, f"{place} is left out, as {kind}", hint)
            elif not cell.flaw and (not cell.text or name_key(cell.text) in NONE_WORDS):
                hint = "give its figure, or leave the row out with a filter"
                raise Fault(span, f"{place}, under `{label.text}`, has no figure", hint)
            else:
                if self._is_apart(previous, row) and not any(map(self._fits, line.values())):
                    message = f"{place} is read under `{label.text}`, after an empty row"
                    hint = "delete the empty row; or, to end the list, put a heading over this cell"
                    request.warn(span, place, message, hint)
                yield read_figure(label, row, cell, f"under `{label.text}`,", request)

    def _is_apart(self, previous: int, row: int) -> bool:
        """Whether an empty row parts two entries, other than before the title of a section."""
        label = self.label
        between = [_line(label.grid, r, self.span) for r in range(previous + 1, row)]
        if all(between):
            return False
        has_sections = any(c.row > label.cell.row for c in label.titles(min(self.lines)))
        return not (has_sections and any(between))

    def _left_out_as(self, row: int) -> str:
        """Why a row is no entry of the list, though it stands among them; empty if it is one."""
        line, column = self.lines[row], self.label.cell.column
        names = [cell for k, cell in line.items() if k < column] or line.values()
        is_total = any(_TOTAL.search(cell.text) for cell in names)
        if min(line) == column > self.span[0] and row == next(reversed(self.kept)):  # no name
            cells = (cell.text for r, cell in self.label.row.cells.items() if r in self.kept)
            values = [float(x.replace(",", ".")) for x in cells if _DECIMAL.fullmatch(x)]
            is_total |= len(values) > 2 and math.isclose(sum(values), 2 * values[-1])
        return "a total" if is_total else "a title" * (len(line) == 1 and column not in line)


def _line(grid: Grid, row: int, span: range) -> CellLine:
    return {k: cell for k, cell in grid.rows.get(row, {}).items() if k in span}


def _span(grid: Grid, heading: SheetCell) -> range:
    """The table's columns: as far as its headings run without a gap, and one of row names."""
    line = grid.rows[heading.row]
    left = next(k for k in count(heading.column, -1) if k - 1 not in line)
    return range(max(left - 1, 0), next(k for k in count(heading.column) if k not in line))


def _rows_under(grid: Grid, heading: SheetCell) -> list[int]:
    """The rows down to the table's end. After an empty one, it goes on only with a figure."""
    span, found, has_sections = _span(grid, heading), list[int](), False
    named, follows_gap = [k for k in span if k in grid.rows[heading.row]], False
    for row in (r for r in grid.rows if r > heading.row):
        line = _line(grid, row, span)
        cell = line.get(heading.column)
        is_still_apart = follows_gap and not has_sections and row - 1 not in found[-1:]
        follows_gap = is_still_apart or not _line(grid, row - 1, span)
        if not line or cell is heading:
            continue
        if cell and not (cell.is_figure or cell.flaw):
            if (found and follows_gap) or name_key(cell.text) == name_key(heading.text):
                break
            if not found and (is_measure(cell.text) or named[0] not in line):
                continue  # a second line of the heading
        is_title = len(named) > 1 and named[0] in line and len(set(line.values())) == 1
        has_sections |= is_title and not found
        if not is_title or (cell.is_figure if cell else not (has_sections or follows_gap)):
            found.append(row)
    return found if any(grid.rows[r].get(heading.column, heading).is_figure for r in found) else []


def _label(grid: Grid, heading: SheetCell, rows: list[int]) -> Label:
    """The heading as the label of a table whose products run down, and have no names."""
    span, line, named = _span(grid, heading), grid.columns[heading.column], grid.rows[heading.row]
    header = {row: SheetCell(row, span[0], "") for row in rows}
    table = SheetTable(grid, True, span[0], header, dict.fromkeys(rows, ""), heading.row)
    units = [k for k in span if k in named and UNIT_LABEL.fullmatch(named[k].text)]
    figures = [k for k, cell in grid.rows[rows[0]].items() if k in span and cell.is_figure]
    table.unit_rows = {k: grid.columns[k] for k in units}
    table.first_figures = figures[0] if units and units[-1] + 1 in figures else 0
    beside = [line[r] for r in range(heading.row, rows[0]) if r in line]
    row = SheetRow(table, heading.column, line, None, False)
    return Label(heading.text, heading, Rank.BEFORE, row, table.columns, beside)
