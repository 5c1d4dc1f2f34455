"""Answers `row(...)` and `column(...)`, and reports what is in doubt."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from itertools import islice
from pathlib import Path

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.cells import Grid, Sheet, SheetCell, tidy
from mbpd_dsl.language.sheets.columns import listed_figures
from mbpd_dsl.language.sheets.csv_file import read_csv
from mbpd_dsl.language.sheets.figures import CALCULATE, Request, SheetFigure, find_cell, read_figure
from mbpd_dsl.language.sheets.headings import LabelIndex, distinct, search
from mbpd_dsl.language.sheets.labels import Label, Rank
from mbpd_dsl.language.sheets.measures import spelt_out
from mbpd_dsl.language.sheets.names import ProductKeys
from mbpd_dsl.language.sheets.vocabulary import NO_WORDS
from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s

_NAME_THE_SHEET = 'name the sheet: row("FILE", "LABEL", "SHEET")'


class SheetLookup:
    """The spreadsheets of one plant, each read once. `files` has those that were read."""

    def __init__(self, folder: Path | None, products: Mapping[str, str], faults: Faults) -> None:
        self._folder, self._names, self._faults = folder, products, faults
        self._products = tuple(products)
        self.files: dict[Path, list[Sheet]] = {}
        self._warned_of: set[Hashable] = set()
        self._warned_at: Counter[Span] = Counter()
        self._index, self._labels = cache(self._read_index), cache(self._find)
        self.figures = cache(self._read_figures)
        self.state_units = False
        self.own_words = NO_WORDS

    def _read_figures(self, call: s.Call, product: str | None, *words: s.Text) -> list[SheetFigure]:
        """Read a product's figure for the `words` of a `row`; without one, a `column`'s list."""
        request = Request(call, tidy(words[1].text), self.own_words, self.warn)
        if product is None:
            labels = self._labels(True, *words[:2], *words[3:])
            figures = list(listed_figures(labels, request, *words[1:3]))
        else:
            label = self._choose(self._labels(False, *words), product, call.span, words[1])
            column, cell = find_cell(label, product, call.span)
            figures = [read_figure(label, column, cell, f"the cell of {product}", request)]
        self.state_units = self.state_units or any(x.units(by_mass=True) for x in figures)
        return figures

    def warn(self, span: Span, subject: Hashable, message: str, hint: str = "") -> None:
        """Warn once of each subject, however many products and `row`s it concerns."""
        if subject not in self._warned_of and self._warned_at[span] < limits.SHEET_WARNINGS:
            self._warned_of.add(subject)
            self._warned_at[span] += 1
            self._faults.warn(span, message, hint)

    def _choose(self, labels: list[Label], product: str, span: Span, text: s.Text) -> Label:
        key = name_key(product)
        having = [label for label in labels if key in label.columns.values()]
        if not having:
            table = labels[0].row.table
            kind, header = "row" if table.down else "column", table.header[table.first]
            message = f"{table.grid.name} has no {kind} for {product}"
            fault = Fault(span, message, f"add it to the products' names, from {header.address}")
            raise _blame_formula(fault, table.grid, table.header.values())
        first, *others = distinct(having) if len(having) > 1 else having
        if first.rank is Rank.FIRST:  # then it is no heading of the column below it as well
            others = [x for x in others if x.cell is not first.cell or not x.row.table.down]
        if others:
            other, hint = others[0], f"put its title or group before it, or {_NAME_THE_SHEET}"
            if other.cell is first.cell and other.row.table is first.row.table:
                cells = " and ".join(x.entries[0].address for x in (first, other) if x.entries)
                message = f"`{text.text}` in {first.place} is merged over two figures: {cells}"
                raise Fault(text.span, message, "give each its own label")
            message = f"`{text.text}` stands twice: {first.place} and {other.place}"
            if other.rank == first.rank:
                raise Fault(text.span, message, hint)
            if other.rank < Rank.AFTER:
                self.warn(text.span, ("twice", first.cell), f"{message}; the first is read", hint)
        return first

    def _find(self, is_list: bool, file: s.Text, label: s.Text, *named: s.Text) -> list[Label]:
        sheets, text = self._read(file), tidy(label.text)
        bare, note = _split_note(text)
        for title in named:
            titles = [sheet.title for sheet in sheets]
            sheets = [sheet for sheet in sheets if name_key(sheet.title) == name_key(title.text)]
            if not sheets:
                message = f"{file.text} has no sheet `{title.text}`"
                raise Fault(title.span, message, suggest(title.text, filter(None, titles)))
        likely = (x for x in sheets if len(sheets) == 1 or x.may_have(bare, not is_list))
        read = {sheet: self._index(sheet) for sheet in likely}
        indexes = [index for index in read.values() if isinstance(index, LabelIndex)]
        stating = [index for index in indexes if note and _has_words(index.grid, note)]
        found = search(indexes, text, is_list)
        if not any(x.has_figures for x in found):
            found = [x for x in search(stating, bare, is_list) if x.has_figures] or found
        for sheet, reason in read.items():
            if isinstance(reason, str):
                place = f"{file.text}, sheet {sheet.title}"
                if not found:
                    raise Fault(file.span, f"cannot read {place}: {reason}")
                message = f"{place} was not searched for `{text}`: {reason}"
                self.warn(file.span, sheet, message, f"to leave it out, {_NAME_THE_SHEET}")
        if not found and is_list:
            cells = (c.text for index in indexes for c in index.grid.cells if not c.is_figure)
            message = f"{file.text} has no column `{label.text}` with figures"
            raise Fault(label.span, message, suggest(text, list(islice(cells, 1000))))
        if not found:
            fault = self._not_found(file, label, indexes)
            for index in indexes:
                figures = {cell for x in index.labels for cell in x.entries}
                others = (cell for cell in index.grid.cells if cell not in figures)
                fault = _blame_formula(fault, index.grid, others)
            raise fault
        return found

    def _not_found(self, file: s.Text, label: s.Text, indexes: list[LabelIndex]) -> Fault:
        names = ", ".join(self._names.values())
        hint = f"the table's header, across or down, must name: {names}"
        for grid in (index.grid for index in indexes):
            for cell in grid.cells:
                if name_key(cell.text) == name_key(label.text):
                    message = f"{grid.place(cell)} has no header with the products' names"
                    hint += "; words after an empty row, or under a header's label, end a table"
                    return Fault(label.span, message, hint)
        labels = [x for index in indexes for x in index.labels if x.text and x.has_figures]
        if known := [x.text for x in labels if not x.cell.is_figure] or [x.text for x in labels]:
            message = f"{file.text} has no row `{label.text}`"
            return Fault(label.span, message, suggest(label.text, known[:1000]))
        message = f"{file.text} has no header with the products' names and a row `{label.text}`"
        return Fault(label.span, message, hint)

    def _read_index(self, sheet: Sheet) -> LabelIndex | str:
        """A sheet's labels, or why it cannot be read."""
        try:
            grid = sheet.read()
        except ValueError as error:
            return str(error)
        return LabelIndex(grid, self._products)

    def _read(self, file: s.Text) -> list[Sheet]:
        if self._folder is None:
            message = "a sheet is read beside a plant's file, and this plant has none"
            raise Fault(file.span, message, "use `load`, or give `loads` a `folder`")
        name = file.span.text[1:-1]  # as typed: a name's spaces are not tidied here
        try:
            path = _locate(self._folder.resolve(), name, file.span)
            if path not in self.files:
                self.files[path] = _read_file(path, name, self._products)
                for warning in (sheet.warning for sheet in self.files[path] if sheet.warning):
                    self.warn(file.span, (path, warning), f"{name}: {warning}")
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise Fault(file.span, f"cannot read {name}: {reason}") from None
        return self.files[path]


def _split_note(text: str) -> tuple[str, str]:
    """A label, and the note in brackets by which it may quote a unit that stands elsewhere."""
    parts = re.fullmatch(r"(.+) \(((?:[^()]|\([^()]*\))+)\)", text)
    return (parts[1], parts[2]) if parts else (text, "")


def _has_words(grid: Grid, note: str) -> bool:
    """Whether a sheet has each word of a note."""
    own = (text for cell in grid.cells for text in (cell.text, cell.shown, cell.number_format))
    texts = name_key(spelt_out(" ".join({grid.title, *own}))).replace("\\", "")
    words = re.findall(r"[^\W\d_]+|[0-9]+", name_key(spelt_out(note)))
    return {*words} <= {"per", *re.findall(r"[^\W\d_]+|[0-9]+", texts)}


def _blame_formula(fault: Fault, grid: Grid, cells: Iterable[SheetCell]) -> Fault:
    """Add that a name which is not found may be a formula without a value, among `cells`."""
    cell = next((cell for cell in cells if cell.is_uncalculated), None)
    if cell and CALCULATE not in fault.hint:
        message = f"{fault.message}; {grid.place(cell)} {cell.flaw}"
        return Fault(fault.span, message, f"{CALCULATE}; otherwise, {fault.hint}")
    return fault


def _locate(folder: Path, name: str, span: Span) -> Path:
    path = (folder / name.replace("\\", "/")).resolve()
    if not path.is_relative_to(folder):
        hint = "put the spreadsheet beside the plant, or in a folder below it"
        raise Fault(span, f"{name} is outside the plant's folder", hint)
    if not path.is_file():
        nearby = (p.name for p in folder.iterdir() if p.suffix.lower() in (".csv", ".xlsx"))
        raise Fault(span, f"there is no file {name} beside the plant", suggest(name, nearby))
    return path


def _read_file(path: Path, name: str, products: ProductKeys) -> list[Sheet]:
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        from mbpd_dsl.language.sheets.xlsx_file import read_xlsx

        return read_xlsx(path, name, products)
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return read_csv(path, name, products)
    raise ValueError("save it as .csv or .xlsx")
