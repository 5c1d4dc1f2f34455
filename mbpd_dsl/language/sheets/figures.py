"""Reads one product's figure in a labelled row, or says why it cannot be trusted."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language.sheets.cells import GROUPED, NONE_WORDS, NUMBER, SheetCell, decimal_marks
from mbpd_dsl.language.sheets.formats import NumberFormat, read_format
from mbpd_dsl.language.sheets.labels import Label
from mbpd_dsl.language.sheets.stated_units import StatedUnit, stated_units
from mbpd_dsl.language.sheets.vocabulary import OwnWords
from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import SUFFIXES
from mbpd_dsl.language.units import PERCENT_SIGNS, named

Doubt = tuple[str, str, str]
"""A reason to warn of a figure: its kind, its message and its hint."""

CALCULATE = "open the workbook in a spreadsheet program, recalculate it, and save it"
_OWN_HEADING = "give each row and column its own heading, or keep just the figure that you mean"
_IMPLIED_MARK = {",": ".", ";": ","}  # Excel takes semicolons where decimals have a comma
_SPACED = re.compile(r"[1-9][0-9]{0,2}([ '’][0-9]{3})+([.,][0-9]+)?")  # `tidy` makes all spaces one
_ELAPSED = re.compile("([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")


@dataclass(frozen=True)
class Request:
    """What a `row(...)` or a `column(...)` asks for, the words of its plant, and where to warn."""

    call: s.Call
    text: str
    own: OwnWords
    warn: Callable[[Span, Hashable, str, str], None]


@dataclass(frozen=True, eq=False)
class SheetFigure:
    """A figure as it was read. `node` is a number or `none`, placed at the call that asked."""

    node: s.Node
    request: Request
    label: Label
    cell: SheetCell
    text: str
    format: NumberFormat
    column: int

    def units(self, by_mass: bool) -> list[StatedUnit]:
        """The units that the sheet states for it."""
        own = self.request.own._replace(by_mass=by_mass)
        return stated_units(self.label, self.column, self.cell, self.format, own)


def read_figure(
    label: Label, column: int, cell: SheetCell, role: str, request: Request
) -> SheetFigure:
    span, place = request.call.span, f"{label.grid.place(cell)}, {role}"
    _check_width(label, cell, span)
    text, shown = as_number(cell)
    if cell.flaw:
        hint = CALCULATE if cell.is_uncalculated else "give a plain number, such as 1.5"
        hint += ", or give an elapsed time the format `[h]:mm`" * ("time of day" in cell.flaw)
        raise Fault(span, f"{place} {cell.flaw}", hint)
    if not text:
        raise Fault(span, f"{place} is empty", "give a number, or `no` for none")
    if text.casefold() not in NONE_WORDS and not NUMBER.fullmatch(text):
        hint = _text_hint(text, f"`{request.call.law.text}(...)`")
        raise Fault(span, f"{place} is `{text}`, which is not a number", hint)
    doubts = [*_doubts(label, column, cell, place, span), *_format_doubts(cell, shown, place)]
    for kind, message, hint in doubts:
        request.warn(span, (kind, label.cell), message, hint)
    if text.casefold() in NONE_WORDS:
        return SheetFigure(s.Name(span, "none"), request, label, cell, text, shown, column)
    number = s.Number(span, text.replace(",", ".").replace("−", "-"))
    if float(number.digits) < 0:
        raise Fault(span, f"{place} is negative", "a sheet's figures must be 0 or more")
    return SheetFigure(number, request, label, cell, text, shown, column)


def _text_hint(text: str, call: str) -> str:
    """The hint for a cell such as `30 min`, whose unit must not be lost."""
    number = NUMBER.match(text)
    unit = text[number.end() :].strip() if number else ""
    if number and (unit in PERCENT_SIGNS or (named(unit) and unit not in SUFFIXES)):
        return f"write {number[0]} in the cell, and `{unit}` after {call}, for all of its figures"
    return f"write the number in full, with no separator of thousands; its unit goes after {call}"


def as_number(cell: SheetCell) -> tuple[str, NumberFormat]:
    """A cell's text without spaces between thousands, and an elapsed time in hours."""
    if cell.numeric:
        return cell.text, read_format(cell.number_format)
    text = cell.shown or cell.text
    if clock := _ELAPSED.fullmatch(text):
        hours = sum(int(part or 0) / 60**k for k, part in enumerate(clock.groups()))
        return f"{hours:.12g}", NumberFormat("elapsed" if clock[3] else "clock", 1, "h")
    return re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text, NumberFormat()


def _format_doubts(cell: SheetCell, shown: NumberFormat, place: str) -> Iterator[Doubt]:
    text, settle = cell.text, "format it as a plain number to settle this"
    if shown.kind == "percent":
        percent = f"{100 * float(text):.12g}"
        yield "format", f"{place} shows {percent}%, and is read as {text}, not as {percent}", settle
    elif shown.kind == "odd":
        read = f"is read as the {text} that it holds"
        yield "format", f"{place} {read}, whatever `{cell.number_format}` shows", settle
    elif shown.kind == "bare":
        read = f"is read as the {text} {shown.words} that it shows"
        message = f"{place} holds {float(text) / shown.scale:.12g} days, and {read}"
        yield "format", message, "the format `[h]:mm` settles this, for hours"


def find_cell(label: Label, product: str, span: Span) -> tuple[int, SheetCell]:
    """A product's column and cell. A name merged over several must have just one figure."""
    row, table, key = label.row, label.row.table, name_key(product)
    columns = [k for k, name in label.columns.items() if name == key]
    filled = {k: row.cells[k] for k in columns if k in row.cells}
    figures = {k: cell for k, cell in filled.items() if cell.is_figure or cell.flaw}
    twice = list(dict.fromkeys(table.header[k] for k in columns))
    if len(twice) == 1:
        twice = list({cell.text: cell for cell in figures.values()}.values())
    if len(twice) > 1:
        kind = "rows" if table.down else "columns"
        cells = f"{twice[0].address} and {twice[1].address}"
        merged = f", under its name in {table.header[columns[0]].address}"
        message = f"{table.grid.name} has two {kind} for {product}: {cells}"
        message += merged * (twice[0] in figures.values())
        hint = "add to the label the cell or the title that tells them apart"
        hint += ", or leave the product's name on just one of them"
        raise Fault(span, message, hint)
    place = (columns[0], row.number) if table.down else (row.number, columns[0])
    return next(iter((figures or filled).items()), (columns[0], SheetCell(*place, "")))


def _check_width(label: Label, cell: SheetCell, span: Span) -> None:
    """Refuse a row that a decimal comma may have pushed past the end of its headings."""
    table, grid = label.row.table, label.grid
    if grid.delimiter != "," or cell.row not in grid.rows:
        return
    headings = [label.cell.row, *(c.row for c in label.beside if c.row < cell.row)]
    top = max(headings, key=lambda r: max(grid.rows[r])) if table.down else table.number
    end, line = max(grid.rows[top]), grid.rows[cell.row]
    extra = [other for k, other in line.items() if k > end]
    note = not table.down and end in table.columns and end + 1 in line
    longer = grid.widths[cell.row] > grid.widths[top] and not (note and not line[end + 1].is_figure)
    if (extra and longer) or any(NUMBER.fullmatch(other.text) for other in extra):
        split = "if a comma splits a number, write a decimal point and no thousands mark; if not, "
        hint = split * longer + _OWN_HEADING
        raise Fault(span, f"{grid.place(extra[0])}: this row has more cells than its header", hint)


def _doubts(label: Label, column: int, cell: SheetCell, place: str, span: Span) -> Iterator[Doubt]:
    grid, text = label.grid, cell.text
    if rival := label.row.rival:
        heading = label.row.table.header[min(label.columns)].address
        message = (
            f"{label.place} is read under the products' names from {heading}, "
            f"but `{rival.text}` in {rival.address} may head another table"
        )
        yield "header", message, "if it does not, repeat the products' names after it"
    if cell.doubt:
        yield "formula", f"{place} {cell.doubt}", CALCULATE
    units = (label.row.cells.get(k) for k in label.unit_columns)
    for other in filter(None, (*units, *label.row.unit_cells(column))):
        if other.is_uncalculated:
            yield "unit", f"{grid.place(other)}, the unit of {cell.address} {other.flaw}", CALCULATE
    others = (c for c in label.unheaded(column) if NUMBER.fullmatch(c.text) and c.text != text)
    if second := next(others, None):
        message = f"{place} is read as {text}, but {second.address} has {second.text}"
        yield "merged", f"{message}, and may be under the same heading", _OWN_HEADING
    if not cell.numeric and GROUPED.fullmatch(text):
        mark, thousands = text[-4], text[:-4] + text[-3:]
        hint = f"write {thousands} for thousands, or {text}0 for a decimal"
        if (grid.decimal_marks or {_IMPLIED_MARK.get(grid.delimiter, "")}) != {mark}:
            raise Fault(span, f"{place} is `{text}`, which can be read in two ways", hint)
        settled = decimal_marks(label.entries) or grid.thousands_marks
        if mark in grid.thousands_marks or not settled:
            decimal = f"{float(text.replace(',', '.')):g}"
            message = f"{place} is `{text}`, which is read as {decimal}, not as {thousands}"
            yield "mark", message, f"{hint}; the row's other such numbers are read likewise"
