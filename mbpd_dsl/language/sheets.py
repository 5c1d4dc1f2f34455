"""`row("factors.csv", "Fermenter")`: a table read from a spreadsheet beside the plant."""

import re
from collections.abc import Mapping
from pathlib import Path

from mbpd_dsl.errors import suggest
from mbpd_dsl.language import syntax as s
from mbpd_dsl.language.grid import Cell, Grid, read_grids
from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.text import name_key

_NONE = {"no", "none", "-", "–", "—", "−"}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250: a decimal, or a thousand more?


class Sheets:
    """The spreadsheets of one plant, each read once. `files` lists those that were read."""

    def __init__(self, folder: Path | None, products: Mapping[str, str]) -> None:
        self._folder, self._products = folder, products
        self._grids: dict[Path, list[Grid]] = {}
        self._rows: dict[s.Call, tuple[Grid, int, dict[str, int]]] = {}
        self._marks: dict[Grid, set[str]] = {}

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(map(str, self._grids))

    def cell(self, call: s.Call, words: list[s.Text], product: str) -> s.Node:
        """The product's entry in the row that `words` name: a file, a label and perhaps a sheet."""
        if call not in self._rows:
            self._rows[call] = self._find_row(*words)
        grid, row, columns = self._rows[call]
        if (column := columns.get(name_key(product))) is None:
            raise Fault(
                call.span, f"{grid.name} has no column for {product}", "add it to the header"
            )
        place = f"{grid.name}, row {row + 1}, the cell of {product}"
        value = grid.rows[row][column] if column < len(grid.rows[row]) else ""
        if isinstance(value, float):
            return s.Number(call.span, f"{value:.15g}")
        if value.casefold() in _NONE:
            return s.Name(call.span, "none")
        if not value:
            hint = "give a number, or `no` for none; save a workbook's formulas with their values"
            raise Fault(call.span, f"{place} is empty", hint)
        return s.Number(call.span, self._number(grid, value, place, call.span))

    def _number(self, grid: Grid, text: str, place: str, span: Span) -> str:
        digits = text.replace(",", ".").replace("−", "-")
        if not _NUMBER.fullmatch(digits):
            hint = "write a plain number, with no unit and no separator of thousands"
            raise Fault(span, f"{place} is `{text}`, which is not a number", hint)
        if _GROUPED.fullmatch(text):
            mark, shown = text[-4], self._decimal_marks(grid)
            if (shown or {grid.decimal_mark}) != {mark}:
                hint = f"write {text.replace(mark, '')} for thousands, or {text}0 for a decimal"
                raise Fault(span, f"{place} is `{text}`, which can be read in two ways", hint)
        return digits

    def _decimal_marks(self, grid: Grid) -> set[str]:
        """The marks that the sheet's numbers beyond doubt use for decimals."""
        if grid not in self._marks:
            texts = (cell for row in grid.rows for cell in row[1:] if isinstance(cell, str))
            sure = [
                t
                for t in texts
                if _NUMBER.fullmatch(t.replace(",", ".")) and not _GROUPED.fullmatch(t)
            ]
            self._marks[grid] = {mark for mark in ".," if any(mark in text for text in sure)}
        return self._marks[grid]

    def _find_row(
        self, file: s.Text, label: s.Text, sheet: s.Text | None = None
    ) -> tuple[Grid, int, dict[str, int]]:
        grids = self._read(file)
        if sheet:
            names = [grid.sheet for grid in grids]
            if not (grids := [g for g in grids if name_key(g.sheet) == name_key(sheet.text)]):
                raise Fault(
                    sheet.span,
                    f"{file.text} has no sheet `{sheet.text}`",
                    suggest(sheet.text, names),
                )
        wanted, found, labels = name_key(label.text), [], []
        for grid in grids:
            header = None
            for number, row in enumerate(grid.rows):
                keys = [_key(cell) for cell in row]
                if self._is_header(keys, header is None):
                    header = keys
                elif header and keys[grid.first_column :][:1] not in ([], [""]):
                    labels.append(_text(row[grid.first_column]))
                    found += [(grid, number, header)] if keys[grid.first_column] == wanted else []
        if not labels:
            products = ", ".join(self._products.values())
            hint = f"above the figures, a row must name the products: {products}"
            raise Fault(
                file.span,
                f"{file.text} has no header with a product's name, and rows below it",
                hint,
            )
        if not found:
            raise Fault(
                label.span, f"{file.text} has no row `{label.text}`", suggest(label.text, labels)
            )
        if len(found) > 1:
            places = " and ".join(f"{grid.name}, row {number + 1}" for grid, number, _ in found[:2])
            hint = 'give each its own label, or name the sheet: row("FILE", "LABEL", "SHEET")'
            raise Fault(label.span, f"`{label.text}` stands twice: {places}", hint)
        grid, number, header = found[0]
        return grid, number, self._columns(grid, number, header, file.span)

    def _is_header(self, keys: list[str], first: bool) -> bool:
        """A row that names a product. A later one starts a new table, if it has no figures."""
        named = any(key in self._products for key in keys[1:])
        return named and (first or not any(_NUMBER.fullmatch(k.replace(",", ".")) for k in keys))

    def _columns(self, grid: Grid, row: int, header: list[str], span: Span) -> dict[str, int]:
        columns = {}
        for column, key in enumerate(header):
            if key in self._products and column > grid.first_column:
                if key in columns:
                    raise Fault(span, f"{grid.name} has two columns for {self._products[key]}")
                columns[key] = column
        cells = grid.rows[row]
        beyond = cells[max(k for k, key in enumerate(header) if key) + 1 :]
        if grid.delimiter == "," and any(_NUMBER.fullmatch(_text(cell)) for cell in beyond):
            hint = "a decimal comma in a comma-separated file splits the number: write a point"
            raise Fault(
                span,
                f"{grid.name}, row {row + 1} has more figures than its header has columns",
                hint,
            )
        return columns

    def _read(self, file: s.Text) -> list[Grid]:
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
                self._grids[path] = read_grids(path, name, self._products.keys())
        except (OSError, ValueError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or error
            raise Fault(file.span, f"cannot read {name}: {reason}") from None
        return self._grids[path]


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def _key(cell: Cell) -> str:
    return name_key(_text(cell))
