"""Finds the labelled rows of a sheet, each with the header that it stands under."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from mbpd_dsl.language.grid import Cell, Grid
from mbpd_dsl.text import name_key

NONE = {"no", "none", "-", "–", "—", "−"}
NUMBER = re.compile(r"[-+−]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Row:
    """`header` has the key of each column's name, and is empty where the row has no header."""

    grid: Grid
    number: int
    label: str
    header: list[str]

    @property
    def place(self) -> str:
        return f"{self.grid.name}, row {self.number}"

    @property
    def cells(self) -> list[Cell]:
        return self.grid.rows[self.number]


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def labelled_rows(grid: Grid, products: Collection[str]) -> Iterator[Row]:
    """A header is a row that names a product. A sheet may have several tables, one below another.

    Once a table has had figures, a row with only words in the products' columns ends it, so that
    the figures below are never read under the wrong names.
    """
    header: list[str] = []
    had_figures = False
    for number, cells in grid.rows.items():
        keys = [name_key(text_of(cell)) for cell in cells]
        columns = [k for k, key in enumerate(header) if k and key in products]
        own = [keys[k] for k in columns if k < len(keys) and keys[k]]
        has_figures = any(key in NONE or NUMBER.match(key) for key in own)
        if not has_figures and any(key in products for key in keys[1:]):
            header, had_figures = keys, False
            continue
        if label := next((text_of(c) for c in cells[: min(columns, default=1)] if c != ""), ""):
            yield Row(grid, number, label, header)
        if own and had_figures and not has_figures:
            header = []
        had_figures = had_figures or has_figures
