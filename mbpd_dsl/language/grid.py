"""The cells of a CSV or xlsx file, however it was saved. Raises `ValueError` with the reason."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mbpd_dsl.encoding import decode
from mbpd_dsl.language import limits
from mbpd_dsl.text import name_key

Cell = str | float

_EXCEL_ROWS = 2**20


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows of one sheet that are not empty, by their number. Text is trimmed."""

    name: str
    sheet: str
    rows: dict[int, list[Cell]]
    delimiter: str = ""

    @property
    def decimal_mark(self) -> str:
        """What the delimiter implies: Excel takes semicolons where decimals have a comma."""
        return {",": ".", ";": ","}.get(self.delimiter, "")


def read_grids(path: Path, name: str, products: Collection[str]) -> list[Grid]:
    """`products` has the keys of the names that a header has, by which a delimiter is known."""
    if path.stat().st_size > limits.SHEET_BYTES:
        raise ValueError(f"it is larger than the limit of {limits.SHEET_BYTES:,} bytes")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _workbook(path, name)
    if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
        raise ValueError("save it as .csv or .xlsx")
    text = re.sub("\r+\n|\r", "\n", decode(path.read_bytes())).strip("\ufeff\x1a")
    grids = [_delimited(text, delimiter, name) for delimiter in ",;\t|"]

    def named(grid: Grid) -> int:
        rows = (row[1:] for row in grid.rows.values())
        return max(
            (sum(name_key(str(cell)) in products for cell in row) for row in rows), default=0
        )

    return [max(grids, key=named)]


def _delimited(text: str, delimiter: str, name: str) -> Grid:
    try:
        rows = _rows(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        rows = {}
    return Grid(name, "", rows, delimiter)


def _rows(rows: Iterable[Sequence[object]]) -> dict[int, list[Cell]]:
    found = {}
    for number, row in enumerate(islice(rows, _EXCEL_ROWS), 1):
        if any(value not in (None, "") for value in row):
            found[number] = [_cell(value) for value in row[: 2 * limits.PRODUCTS]]
            if len(found) > limits.SHEET_ROWS:
                raise ValueError(f"it has more than the limit of {limits.SHEET_ROWS:,} filled rows")
    return found


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else " ".join(re.sub("[\u200b\ufeff]", "", str(value)).split())


def _workbook(path: Path, name: str) -> list[Grid]:
    """A formula gives the value that was saved with it."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        if size > limits.SHEET_BYTES:
            raise ValueError(
                f"unpacked, it is larger than the limit of {limits.SHEET_BYTES:,} bytes"
            )
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            grids = []
            for sheet in load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = _rows(sheet.iter_rows(values_only=True))
                grids.append(Grid(f"{name}, sheet {sheet.title}", sheet.title, rows))
            return grids
    except (OSError, ValueError):
        raise
    except Exception:  # a damaged workbook fails anywhere in zip, XML or openpyxl
        raise ValueError("it is not an xlsx workbook, or it is damaged") from None
