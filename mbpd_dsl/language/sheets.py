"""`row("factors.csv", "Fermenter")`: a table read from a spreadsheet beside the plant."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from mbpd_dsl.errors import suggest
from mbpd_dsl.language import syntax as s
from mbpd_dsl.language.grid import Grid, read_grids
from mbpd_dsl.language.sheet_rows import NONE, NUMBER, Row, labelled_rows, text_of
from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.text import name_key

_GROUPED = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250: a decimal, or thousands?


class Sheets:
    """The spreadsheets of one plant, each read once. `files` lists those that were read."""

    def __init__(self, folder: Path | None, products: Mapping[str, str]) -> None:
        self._folder, self._products = folder, products
        self._grids: dict[Path, list[Grid]] = {}
        self._rows: dict[Path, dict[str, list[Row]]] = {}
        self._found: dict[s.Call, tuple[Row, dict[str, int]]] = {}
        self._marks: dict[Grid, set[str]] = {}

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(map(str, self._grids))

    def cell(self, call: s.Call, words: list[s.Text], product: str) -> s.Node:
        """The product's entry in the row that `words` name: a file, a label and perhaps a sheet."""
        if call not in self._found:
            row = self._find_row(*words)
            self._found[call] = row, self._columns(row, call.span)
        row, columns = self._found[call]
        if (column := columns.get(name_key(product))) is None:
            message = f"{row.grid.name} has no column for {product}"
            raise Fault(call.span, message, "add it to the header")
        place = f"{row.place}, the cell of {product}"
        value = row.cells[column] if column < len(row.cells) else ""
        text = text_of(value)
        if text.casefold() in NONE:
            return s.Name(call.span, "none")
        if not text:
            hint = "give a number, or `no` for none; save a workbook's formulas with their values"
            raise Fault(call.span, f"{place} is empty", hint)
        if not NUMBER.fullmatch(text):
            hint = "write a plain number, with no unit and no separator of thousands"
            raise Fault(call.span, f"{place} is `{text}`, which is not a number", hint)
        if (
            isinstance(value, str)
            and _GROUPED.fullmatch(text)
            and self._decimal_marks(row.grid) != {text[-4]}
        ):
            hint = f"write {text.replace(text[-4], '')} for thousands, or {text}0 for a decimal"
            raise Fault(call.span, f"{place} is `{text}`, which can be read in two ways", hint)
        digits = text.replace(",", ".").replace("−", "-")
        if float(digits) < 0:
            raise Fault(call.span, f"{place} is negative", "a row's figures must be 0 or more")
        return s.Number(call.span, digits)

    def _decimal_marks(self, grid: Grid) -> set[str]:
        """The marks that the sheet's other numbers use for decimals, or else its delimiter's."""
        if grid not in self._marks:
            texts = (c for row in grid.rows.values() for c in row[1:] if isinstance(c, str))
            sure = "".join(t for t in texts if NUMBER.fullmatch(t) and not _GROUPED.fullmatch(t))
            self._marks[grid] = set(sure) & {".", ","} or {grid.decimal_mark}
        return self._marks[grid]

    def _find_row(self, file: s.Text, label: s.Text, sheet: s.Text | None = None) -> Row:
        path = self._read(file)
        rows = self._rows[path].get(name_key(label.text), [])
        if sheet:
            names = [grid.sheet for grid in self._grids[path]]
            if name_key(sheet.text) not in map(name_key, names):
                message = f"{file.text} has no sheet `{sheet.text}`"
                raise Fault(sheet.span, message, suggest(sheet.text, names))
            rows = [row for row in rows if name_key(row.grid.sheet) == name_key(sheet.text)]
        headed = [row for row in rows if row.header]
        if len(headed) == 1:
            return headed[0]
        if headed:
            message = f"`{label.text}` stands twice: {headed[0].place} and {headed[1].place}"
            hint = 'give each its own label, or name the sheet: row("FILE", "LABEL", "SHEET")'
            raise Fault(label.span, message, hint)
        labels = [row.label for same in self._rows[path].values() for row in same if row.header]
        if labels and not rows:
            message = f"{file.text} has no row `{label.text}`"
            raise Fault(label.span, message, suggest(label.text, labels))
        products = ", ".join(self._products.values())
        hint = f"above the figures, with no row of words between, a row must name: {products}"
        place = rows[0].place if rows else file.text
        raise Fault(label.span, f"{place} has no header with the products' names", hint)

    def _columns(self, row: Row, span: Span) -> dict[str, int]:
        columns = {}
        for column, key in enumerate(row.header):
            if column and key in self._products:
                if key in columns:
                    raise Fault(span, f"{row.grid.name} has two columns for {self._products[key]}")
                columns[key] = column
        named = max(k for k, key in enumerate(row.header) if key) + 1
        split = len(row.cells) > len(row.header) and any(row.cells[named:])
        if row.grid.delimiter == "," and (
            split or any(NUMBER.fullmatch(text_of(c)) for c in row.cells[named:])
        ):
            hint = "a decimal comma in a comma-separated file splits the number: write a point"
            raise Fault(span, f"{row.place} has more cells than its header has columns", hint)
        return columns

    def _read(self, file: s.Text) -> Path:
        if self._folder is None:
            raise Fault(
                file.span,
                "`row` reads beside a plant's file, and this plant has none",
                "use `load`",
            )
        name = file.span.text[1:-1]  # as typed: a name's spaces are not tidied here
        try:
            folder = self._folder.resolve()
            path = (folder / name.replace("\\", "/")).resolve()
            if not path.is_relative_to(folder):
                hint = "put the spreadsheet beside the plant, or in a folder below it"
                raise Fault(file.span, f"{name} is outside the plant's folder", hint)
            if path not in self._grids:
                if not path.is_file():
                    nearby = (
                        p.name for p in folder.iterdir() if p.suffix.lower() in (".csv", ".xlsx")
                    )
                    raise Fault(
                        file.span,
                        f"there is no file {name} beside the plant",
                        suggest(name, nearby),
                    )
                self._grids[path] = grids = read_grids(path, name, self._products)
                self._rows[path] = defaultdict(list)
                for row in (row for grid in grids for row in labelled_rows(grid, self._products)):
                    self._rows[path][name_key(row.label)].append(row)
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise Fault(file.span, f"cannot read {name}: {reason}") from None
        return path
