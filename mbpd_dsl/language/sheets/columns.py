"""Finds the list of `column(FILE, HEADING, FILTER)`: a table whose rows are no products."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language.sheets.cells import NONE_WORDS, Grid, SheetCell, first_filled, tidy
from mbpd_dsl.language.sheets.figures import Request, SheetFigure, read_figure
from mbpd_dsl.language.sheets.labels import Label, Rank
from mbpd_dsl.language.sheets.measures import is_measure
from mbpd_dsl.language.sheets.names import distance_to
from mbpd_dsl.language.sheets.tables import SheetRow, SheetTable
from mbpd_dsl.language.sheets.vocabulary import UNITS
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s

_TOTAL = re.compile(r"(?i)\b((sub-?)?totale?s?|sum(me|a)?|gesamt|average|mean|σ|итого|合计)\b")


def headed_columns(grid: Grid, heading: str) -> Iterator[tuple[int, Label]]:
    """Each column of figures with such a heading, and how far that is from the text."""
    for cell in dict.fromkeys(grid.cells):
        distance = distance_to(heading, cell.text) if cell.text else None
        if distance is not None and (rows := _rows_under(grid, cell)):
            yield distance, _label(grid, cell, rows)


def listed_figures(labels: list[Label], request: Request, *words: s.Text) -> Iterator[SheetFigure]:
    """The figures of the one column that `words` name: a heading, and perhaps a filter."""
    label, *others = _filtered(labels, words[1]) if words[1:] and words[1].text else labels
    if others:
        message = f"`{request.text}` stands twice: {label.place} and {others[0].place}"
        hint = "give each its own heading, or name the sheet as a fourth value"
        raise Fault(words[0].span, message, hint)
    for row in label.columns:
        cell = label.row.cells.get(row) or SheetCell(row, label.row.number, "")
        span, place = request.call.span, label.grid.place(cell)
        if kind := _left_out_as(label, row):
            hint = "if it is none, give its row a figure and a name of its own"
            request.warn(span, place, f"{place} is left out, as {kind}", hint)
        elif not cell.flaw and (not cell.text or name_key(cell.text) in NONE_WORDS):
            hint = "give its figure, or leave the row out with a filter"
            raise Fault(span, f"{place}, under `{label.text}`, has no figure", hint)
        else:
            yield read_figure(label, row, cell, f"under `{label.text}`,", request)


def _filtered(labels: list[Label], word: s.Text) -> list[Label]:
    """The columns, each with just the rows that have a cell or a title `word`."""
    found, texts, key = [], [], name_key(tidy(word.text))
    for label in labels:
        rows = {row: _cells(label, row) for row in label.columns}
        texts += [cell.text for cells in rows.values() for cell in cells if not cell.is_figure]
        kept = [r for r in rows if any(key in map(name_key, (c.text, c.shown)) for c in rows[r])]
        found += [replace(label, columns=dict.fromkeys(kept, ""))] * bool(kept)
    if not found:
        message = f"no row under {labels[0].place} has a cell `{word.text}`"
        raise Fault(word.span, message, suggest(word.text, texts[:1000]))
    return found


def _cells(label: Label, row: int) -> list[SheetCell]:
    """A row's cells and titles. In the first column, a blank stands for the group above it."""
    rows, span = label.grid.rows, _span(label.grid, label.cell)
    first = next(k for k in span if k in rows[label.cell.row])
    group = first_filled(rows, range(row, label.cell.row, -1), first) * (first < label.cell.column)
    return [*(cell for k, cell in rows[row].items() if k in span), *group, *label.titles(row)]


def _left_out_as(label: Label, row: int) -> str:
    """Why a row is no entry of the list, though it stands among them; empty if it is one."""
    span, column = _span(label.grid, label.cell), label.cell.column
    line = {k: cell.text for k, cell in label.grid.rows[row].items() if k in span}
    names = [text for k, text in line.items() if k < column] or list(line.values())
    is_total = any(map(_TOTAL.search, names))
    if min(line) == column > span[0] and row == max(label.columns):  # the last row has no name
        cells = (cell.text for r, cell in label.row.cells.items() if r in label.columns)
        values = [float(x.replace(",", ".")) for x in cells if re.fullmatch(r"\d+([.,]\d+)?", x)]
        is_total |= len(values) > 2 and math.isclose(sum(values), 2 * values[-1])
    return "a total" if is_total else "a title" * (len(line) == 1 and column not in line)


def _span(grid: Grid, heading: SheetCell) -> range:
    """The table's columns: as far as its headings run without a gap, and one of row names."""
    line = grid.rows[heading.row]
    left = next(k for k in count(heading.column, -1) if k - 1 not in line)
    return range(max(left - 1, 0), next(k for k in count(heading.column) if k not in line))


def _rows_under(grid: Grid, heading: SheetCell) -> list[int]:
    """The rows down to the table's end. After an empty one, it goes on only with a figure."""
    span, found, has_sections = _span(grid, heading), list[int](), False
    named = [k for k in span if k in grid.rows[heading.row]]
    for row in (r for r in grid.rows if r > heading.row):
        line = {k: cell for k, cell in grid.rows[row].items() if k in span}
        cell, follows_gap = line.get(heading.column), row - 1 not in grid.rows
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
    units = [k for k in span if k in named and UNITS.fullmatch(named[k].text)]
    figures = [k for k, cell in grid.rows[rows[0]].items() if k in span and cell.is_figure]
    table.unit_rows = {k: grid.columns[k] for k in units}
    table.first_figures = figures[0] if units and units[-1] + 1 in figures else 0
    beside = [line[r] for r in range(heading.row, rows[0]) if r in line]
    row = SheetRow(table, heading.column, line, None, False)
    return Label(heading.text, heading, Rank.BEFORE, row, table.columns, beside)
