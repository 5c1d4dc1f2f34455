"""Reads the sheets of a workbook as they are seen. Raises `ValueError` with the reason."""

import html
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import from_excel

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.cells import COLUMNS, NUMBER, CellLine, Grid, Sheet, SheetCell, tidy
from mbpd_dsl.language.sheets.formats import as_code, read_format
from mbpd_dsl.language.sheets.names import ProductKeys, loose_key, product_in
from mbpd_dsl.language.sheets.xlsx_archive import Archive, Unreadable, reading, text_of

_SMALL = 200_000  # bytes of a sheet that is read without asking whether it matters
_ASIAN_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd")
_ASIAN_FORMATS |= {67: "0%", 68: "0.00%", 79: "[h]:mm:ss"}
_SHARED_TEXT = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>\s*([0-9]+)""")
_OWN_TEXT = re.compile(rb"""t=["'](?:inlineStr|str)["'][^<]*+((?:<(?!/?(?:\w+:)?c\b)[^<]*+)*+)""")


def read_xlsx(path: Path, name: str, products: ProductKeys) -> list[Sheet]:
    archive = Archive(path)
    with reading():
        return _Workbook(archive, name, products).sheets


class _Workbook:
    def __init__(self, archive: Archive, name: str, products: ProductKeys) -> None:
        self._archive, self._products = archive, products
        main = dict(archive.links("").values())["officeDocument"]
        book, links = archive.tree(main), archive.links(main)
        usual = [(kind, f"xl/{kind}.xml") for kind in ("sharedStrings", "styles")]
        parts = {kind: part for kind, part in (*usual, *links.values()) if part in archive}
        self._strings = archive.strings(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self._formats = _formats(archive.tree(parts["styles"])) if "styles" in parts else {}
        self._has_placeholders = any(map(_asks_for_calculation, book.iter("calcPr")))
        self._words = cache(self._skim)
        self.sheets = []
        for sheet in book.iterfind("sheets/sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, part = links.get(link, ("", ""))
            if kind == "worksheet" and part in archive:
                title = sheet.attrib["name"]
                read = partial(self._grid, part, name, title)
                self.sheets.append(Sheet(title, read, partial(self._may_have, part)))

    def _may_have(self, part: str, label: str, needs_product: bool) -> bool:
        """Whether a label's first word begins a cell, and its other words stand somewhere."""
        texts, words = self._words(part, needs_product), re.findall(r"[^\W\d]+", name_key(label))
        if texts is None or not words:
            return True
        begins = NUMBER.match(label) or f"\n{words[0]}" in texts or f"\n{loose_key(label)}" in texts
        return bool(begins) and all(word in texts for word in words)

    def _skim(self, part: str, needs_product: bool) -> str | None:
        """A large sheet's texts, each after a newline; none of them if it names no product."""
        with suppress(Unreadable), reading():
            data = self._archive.data(part) if self._archive.size(part) > _SMALL else b""
            if b"sheetData" in data:  # else it is small, or not in UTF-8
                used = {int(match[1]) for match in _SHARED_TEXT.finditer(data)}
                shared = {self._strings[index][0] for index in used}
                own = b"\0".join({match[1] for match in _OWN_TEXT.finditer(data)}).decode()
                own = re.sub(r"<(?:\w+:)?f\b[^<]*|<[^<>]*>", "", own)
                texts = set(map(tidy, shared.union(html.unescape(own).split("\0"))))
                named = (product_in(text, self._products) for text in texts)
                matters = not needs_product or any(map(NUMBER.match, self._products)) or any(named)
                return "".join(f"\n{loose_key(text)}" for text in texts) if matters else ""
        return None

    def _grid(self, part: str, name: str, title: str) -> Grid:
        rows: dict[int, CellLine] = defaultdict(dict)
        with reading():
            root = self._archive.tree(part)
            formulas = []
            for row, column, element in _places(root):
                cell = self._cell(row, column, element)
                if element.find("f") is not None:
                    formulas.append(cell)
                if (cell.text or cell.flaw) and column < COLUMNS:
                    rows[row][column] = cell
            areas = _Areas(rows)
            if self._has_placeholders:
                arrays = (f.attrib["ref"] for f in root.iter("f") if f.get("t") == "array")
                formulas += [rows[r][c] for a in arrays for r, c in areas.of(a) if c in rows[r]]
                _mark_placeholders(formulas)
            for merge in root.iter("mergeCell"):
                left, top, _, _ = range_boundaries(merge.attrib["ref"])
                first = rows.get(top - 1, {}).get(left - 1)
                for row, column in areas.of(merge.attrib["ref"]):
                    rows[row].pop(column, None)  # some programs keep what a merge hides
                    if first:
                        rows[row][column] = first
        filled = {r: dict(sorted(rows[r].items())) for r in sorted(rows) if rows[r]}
        return Grid(f"{name}, sheet {title}", filled, title=title)

    def _cell(self, row: int, column: int, element: Element) -> SheetCell:
        kind, value = element.get("t", "n"), element.findtext("v")
        cell = SheetCell(row, column, value or "")
        if kind == "inlineStr" and (item := element.find("is")) is not None:
            cell.text, cell.shown = text_of(item)
        elif not value:
            if element.find("f") is not None and (kind != "str" or value is None):
                cell.flaw = "is a formula that was never calculated"
        elif kind == "s":
            cell.text, cell.shown = self._strings[int(value)]
        elif kind == "b":
            cell.text = str(value in ("1", "true"))
        elif kind == "e":
            cell.flaw = f"has the error {value}"
        elif kind in ("n", "d"):
            cell.number_format = self._formats.get(element.get("s", "0"), "")
            self._read_number(cell, is_date=kind == "d")
        cell.text, cell.shown = tidy(cell.text), tidy(cell.shown)
        return cell

    def _read_number(self, cell: SheetCell, is_date: bool) -> None:
        shown = read_format(cell.number_format)
        if is_date or shown.kind == "date":
            cell.text, cell.flaw = _date(cell.text), "is a date or a time of day, not a number"
            cell.shown = cell.text[:4] if re.fullmatch("(?i)yyyy[^m]*", cell.number_format) else ""
        elif shown.is_elapsed:
            cell.text, cell.numeric = f"{float(cell.text) * shown.scale:.12g}", True
        else:
            cell.text, cell.numeric = f"{float(cell.text):.15g}", True
            code = as_code(cell.text, cell.number_format) if cell.number_format else ""
            cell.shown = code if code != cell.text else ""
            if name_key(cell.shown) in self._products:
                cell.text = cell.shown


class _Areas:
    """The places in ranges such as B1:C2, but only in rows and columns that are in use."""

    def __init__(self, rows: dict[int, CellLine]) -> None:
        self._rows = sorted(rows)
        self._columns = sorted({column for line in rows.values() for column in line})
        self._covered = 0

    def of(self, reference: str) -> list[tuple[int, int]]:
        left, top, right, bottom = range_boundaries(reference)
        rows, columns = (
            used[bisect_left(used, first - 1) : bisect_left(used, last)]
            for used, first, last in ((self._rows, top, bottom), (self._columns, left, right))
        )
        self._covered += (len(rows) + 1) * (len(columns) + 1)
        if self._covered > limits.MERGED_CELLS:
            raise Unreadable(f"it merges more than the limit of {limits.MERGED_CELLS:,} cells")
        return [(row, column) for row in rows for column in columns]


def _places(sheet: Element) -> Iterator[tuple[int, int, Element]]:
    """The filled cells, with their places. One without an address follows the one before it."""
    row = 0
    for line in sheet.iterfind("sheetData/row"):
        row, column = int(float(line.get("r", row + 1))), 0
        for element in line.findall("c"):
            address = element.get("r")
            column = coordinate_to_tuple(address)[1] if address else column + 1
            if len(element):
                yield row - 1, column - 1, element


def _formats(styles: Element) -> dict[str, str]:
    """The number format of each style of cell."""
    own = {int(f.attrib["numFmtId"]): f.get("formatCode") for f in styles.iterfind("numFmts/*")}
    codes = _ASIAN_FORMATS | BUILTIN_FORMATS | own
    used = (int(style.get("numFmtId", 0)) for style in styles.iterfind("cellXfs/xf"))
    return {str(index): codes.get(number) or "" for index, number in enumerate(used)}


def _date(value: str) -> str:
    try:
        return str(from_excel(float(value)))
    except (OverflowError, ValueError):
        return f"date {value}"


def _asks_for_calculation(settings: Element) -> bool:
    """Whether formulas await calculation. XlsxWriter, by its calcId, may not say so."""
    manual = settings.get("calcId") == "124519" and settings.get("calcOnSave") == "0"
    return manual or settings.get("fullCalcOnLoad") in ("1", "true")


def _mark_placeholders(formulas: list[SheetCell]) -> None:
    """Mark each 0 that a program may have saved for want of a formula's value."""
    calculated = any(cell.text not in ("", "0") for cell in formulas)
    for cell in formulas:
        if cell.text == "0" and calculated:
            cell.doubt = "is a formula that is read as 0, and may never have been calculated"
        elif cell.text == "0":
            cell.flaw = "is a formula that was never calculated: its 0 is a placeholder"
