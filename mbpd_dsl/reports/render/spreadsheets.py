"""Tables as CSV and as a workbook: real numbers, and text that no spreadsheet runs."""

import csv
import io
import math
import re
from collections.abc import Iterable

from mbpd_dsl.common.text import printable
from mbpd_dsl.reports.render.table import Cell, Table

_FORMATS = {"money": "#,##0.00", "percent": "0.00##%", "change": "+0.0000;-0.0000;0"}


def csv_name(title: str) -> str:
    return "_".join(re.findall("[a-z0-9]+", title.lower())) + ".csv"


def to_csv(table: Table) -> bytes:
    """The table as CSV. A byte-order mark tells Excel of any text beyond ASCII."""

    def field(cell: Cell) -> Cell:
        if isinstance(cell, str):
            text = printable(cell)
            return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
        return cell

    stream = io.StringIO()
    rows = table.keys, *(record.values() for record in table.records())
    csv.writer(stream).writerows(map(field, row) for row in rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_workbook(tables: Iterable[Table]) -> bytes:
    """A sheet for each table that has rows, with the headings in row 1."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    book.remove(book.active)
    for table in (table for table in tables if table.rows):
        sheet = book.create_sheet(table.title[:31])
        headings = [column.heading for column in table.columns]
        notes = [[], [table.note]] if table.note else []
        for r, row in enumerate([headings, *table.rows, *notes], 1):
            for c, (value, column) in enumerate(zip(row, table.columns, strict=False), 1):
                cell = sheet.cell(r, c)
                if isinstance(value, str):
                    cell.value, cell.data_type = printable(value), "s"
                    if value.startswith(("=", "+", "-", "@")):
                        cell.quotePrefix = True
                elif value is not None and math.isfinite(value):
                    cell.value = value
                    if column.style in _FORMATS:  # a style is slow to set, and to write
                        cell.number_format = _FORMATS[column.style]
        for top, column, *texts in zip(sheet[1], table.columns, *table.texts(), strict=True):
            top.font = Font(bold=True)
            top.alignment = Alignment(column.side)
            longest = max(10, len(column.heading), *map(len, texts))
            sheet.column_dimensions[top.column_letter].width = min(90, longest + 3)
        sheet.freeze_panes = "B2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
