"""Answers `row(...)` and `column(...)`, and reports what is in doubt."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.cells import NONE_WORDS, Grid, Sheet, SheetCell, tidy
from mbpd_dsl.language.sheets.columns import cells_of, headed_columns, is_total
from mbpd_dsl.language.sheets.csv_file import read_csv
from mbpd_dsl.language.sheets.figures import (
    CALCULATE,
    Request,
    SheetFigure,
    product_figure,
    read_figure,
)
from mbpd_dsl.language.sheets.index import LabelIndex, distinct, nearest
from mbpd_dsl.language.sheets.labels import Label, Rank
from mbpd_dsl.language.sheets.measures import spelt_out
from mbpd_dsl.language.sheets.names import ProductKeys
from mbpd_dsl.language.sheets.vocabulary import NOBODY
from mbpd_dsl.language.source import Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s

_NAME_THE_SHEET = 'name the sheet: row("FILE", "LABEL", "SHEET")'
_Search = Callable[[LabelIndex, str], Iterator[tuple[int, Label]]]


class SheetLookup:
    """The spreadsheets of one plant, each read once. `files` has those that were read."""

    def __init__(self, folder: Path | None, products: Mapping[str, str], faults: Faults) -> None:
        self._folder, self._names, self._faults = folder, products, faults
        self._products = tuple(products)
        self.files: dict[Path, list[Sheet]] = {}
        self._indexes: dict[Sheet, LabelIndex | str] = {}  # or why the sheet cannot be read
        self._labels: dict[s.Call, list[Label]] = {}
        self._figures: dict[tuple[s.Call, str], SheetFigure] = {}
        self._warned_of: set[Hashable] = set()
        self._warned_at: Counter[Span] = Counter()
        self._lists: dict[s.Call, list[SheetFigure]] = {}
        self.state_units = False
        self.own_words = NOBODY

    def figure(self, call: s.Call, words: list[s.Text], product: str) -> SheetFigure:
        """The product's entry in the row that `words` name: a file, a label and perhaps a sheet."""
        if call not in self._labels:
            searches = LabelIndex.matches, LabelIndex.joint_matches
            self._labels[call] = self._find(searches, *words)
        if (call, product) not in self._figures:
            label = self._choose(self._labels[call], product, call.span, words[1])
            request = Request(call, tidy(words[1].text), self.own_words)
            self._figures[call, product] = self._noted(product_figure(label, product, request))
        return self._figures[call, product]

    def column(self, call: s.Call, words: list[s.Text]) -> list[SheetFigure]:
        """The list that `words` name: a file, a heading, and perhaps a filter and a sheet."""
        if call not in self._lists:
            heading, request = words[1], Request(call, tidy(words[1].text), self.own_words)
            labels = self._find([_columns], words[0], heading, *words[3:], needs_product=False)
            if len(words) > 2 and words[2].text:
                labels = _filtered(labels, words[2])
            if len(labels) > 1:
                message = f"`{heading.text}` stands twice: {labels[0].place} and {labels[1].place}"
                hint = "give each its own heading, or name the sheet as a fourth value"
                raise Fault(heading.span, message, hint)
            self._lists[call] = list(map(self._noted, self._listed(labels[0], request)))
        return self._lists[call]

    def _listed(self, label: Label, request: Request) -> Iterator[SheetFigure]:
        span = request.call.span
        for row in label.columns:
            cell = label.row.cells.get(row) or SheetCell(row, label.row.number, "")
            place = label.grid.place(cell)
            if is_total(label, row):
                self.warn(
                    span, cell, f"{place} is left out, as a total", "if it is none, rename it"
                )
            elif not cell.flaw and (not cell.text or name_key(cell.text) in NONE_WORDS):
                hint = "give its figure, or leave the row out with a filter"
                raise Fault(span, f"{place}, under `{label.text}`, has no figure", hint)
            else:
                yield read_figure(label, row, cell, f"under `{label.text}`,", request)

    def _noted(self, figure: SheetFigure) -> SheetFigure:
        self.state_units = self.state_units or bool(figure.units)
        for kind, message, hint in figure.doubts:
            self.warn(figure.node.span, (kind, figure.label.cell), message, hint)
        return figure

    def warn(self, span: Span, subject: Hashable, message: str, hint: str = "") -> None:
        """One warning on each subject, however many products and `row`s it concerns."""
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
            other, hint = (
                others[0],
                f"put its title or group before the label, or {_NAME_THE_SHEET}",
            )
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

    def _find(
        self,
        searches: Iterable[_Search],
        file: s.Text,
        label: s.Text,
        *named: s.Text,
        needs_product: bool = True,
    ) -> list[Label]:
        sheets, text = self._read(file), tidy(label.text)
        bare, note = _parted(text)
        for title in named:
            titles = [sheet.title for sheet in sheets]
            sheets = [sheet for sheet in sheets if name_key(sheet.title) == name_key(title.text)]
            if not sheets:
                message = f"{file.text} has no sheet `{title.text}`"
                raise Fault(title.span, message, suggest(title.text, filter(None, titles)))
        read = {
            x: self._index(x) for x in sheets if len(sheets) == 1 or x.may_have(bare, needs_product)
        }
        indexes = [index for index in read.values() if isinstance(index, LabelIndex)]
        stating = [index for index in indexes if note and _states(index.grid, note)]
        found: list[Label] = []
        for words, where in ((text, indexes), (bare, stating)):
            for search in searches:
                if not any(x.has_figures for x in found):
                    matches = nearest(match for index in where for match in search(index, words))
                    found = matches if any(x.has_figures for x in matches) else found or matches
        for sheet, reason in read.items():
            if isinstance(reason, str):
                place = f"{file.text}, sheet {sheet.title}"
                if not found:
                    raise Fault(file.span, f"cannot read {place}: {reason}")
                message = f"{place} was not searched for `{text}`: {reason}"
                self.warn(file.span, sheet, message, f"to leave it out, {_NAME_THE_SHEET}")
        if not found and not needs_product:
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

    def _index(self, sheet: Sheet) -> LabelIndex | str:
        if sheet not in self._indexes:
            try:
                grid = sheet.read()
            except ValueError as error:
                self._indexes[sheet] = str(error)
            else:
                self._indexes[sheet] = LabelIndex(grid, self._products)
        return self._indexes[sheet]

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


def _columns(index: LabelIndex, heading: str) -> Iterator[tuple[int, Label]]:
    return headed_columns(index.grid, heading)


def _filtered(labels: list[Label], word: s.Text) -> list[Label]:
    """The columns, each with just the rows that have a cell `word`."""
    found, texts, key = [], [], name_key(tidy(word.text))
    for label in labels:
        rows = {row: cells_of(label, row).values() for row in label.columns}
        texts += [cell.text for cells in rows.values() for cell in cells if not cell.is_figure]
        kept = [r for r in rows if any(key in map(name_key, (c.text, c.shown)) for c in rows[r])]
        found += [replace(label, columns=dict.fromkeys(kept, ""))] * bool(kept)
    if not found:
        message = f"no row under {labels[0].place} has a cell `{word.text}`"
        raise Fault(word.span, message, suggest(word.text, texts[:1000]))
    return found


def _parted(text: str) -> tuple[str, str]:
    """A label, and the note in brackets by which it may quote a unit that stands elsewhere."""
    parts = re.fullmatch(r"(.+) \(((?:[^()]|\([^()]*\))+)\)", text)
    return (parts[1], parts[2]) if parts else (text, "")


def _states(grid: Grid, note: str) -> bool:
    """Whether a sheet has each word of a note."""
    own = (text for cell in grid.cells for text in (cell.text, cell.shown, cell.number_format))
    texts = name_key(spelt_out(" ".join({grid.title, *own}))).replace("\\", "")
    words = re.findall(r"[^\W\d_]+|[0-9]+", name_key(spelt_out(note)))
    return {*words} <= {"per", *re.findall(r"[^\W\d_]+|[0-9]+", texts)}


def _blame_formula(fault: Fault, grid: Grid, cells: Iterable[SheetCell]) -> Fault:
    """A name that is not found may be in one of `cells`, as a formula without a value."""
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
