"""Reads a CSV file, however it was saved. Raises `ValueError` with the reason."""

import csv
import io
import re
from pathlib import Path

from mbpd_dsl.common.encoding import decode, doubt
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.cells import COLUMNS, Grid, Sheet, SheetCell, check_rows, tidy
from mbpd_dsl.language.sheets.names import ProductKeys, product_in

_Fields = dict[int, list[str]]


def read_csv(path: Path, name: str, products: ProductKeys) -> list[Sheet]:
    """Read the file's one sheet, by the delimiter that brings out the most products' names."""
    if path.stat().st_size > limits.SHEET_BYTES:
        raise ValueError(f"it is larger than the limit of {limits.SHEET_BYTES:,} bytes")
    data = path.read_bytes()
    text = re.sub("\r+\n|\r", "\n", decode(data)).strip("\ufeff\x1a")

    def score(split: tuple[str, _Fields]) -> tuple[int, int]:
        rows = [row for row in split[1].values() if len(row) > 1]
        texts = {field for row in rows for field in row}
        return len({product_in(tidy(text), products) for text in texts} - {""}), len(rows)

    delimiters = [delimiter for delimiter in ",;\t|" if delimiter in text] or [","]
    delimiter, fields = max(((d, _split(text, d)) for d in delimiters), key=score)
    rows = {
        r: {c: SheetCell(r, c, text) for c, text in enumerate(map(tidy, row)) if text}
        for r, row in fields.items()
    }
    grid = Grid(name, rows, delimiter, {r: len(row) for r, row in fields.items()})
    return [Sheet("", lambda: grid, warning=doubt(data))]


def _split(text: str, delimiter: str) -> _Fields:
    fields = {}
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for number, row in enumerate(reader):
            if any(map(tidy, row)):
                fields[number] = row[:COLUMNS]
                check_rows(len(fields))
    except csv.Error:
        return {}
    return fields
