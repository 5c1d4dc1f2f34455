"""A table of real numbers and plain text, before it is printed or saved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Literal

from mbpd_dsl.common.text import listed

_MOST_FIGURES = 6  # in a sentence
Cell = str | float | None
Style = Literal["text", "number", "money", "percent", "change"]


@dataclass(frozen=True)
class Column:
    """A column's heading and style. A "percent" holds fractions; a "change" shows its sign."""

    title: str
    style: Style = "number"
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def figure(self, cell: Cell) -> Cell:
        """The cell as a record or a CSV file has it: a percentage is in %."""
        if isinstance(cell, str):
            return str(cell)  # a currency may be one of lark's tokens
        return 100 * cell if self.style == "percent" and cell else cell

    @property
    def side(self) -> Literal["left", "right"]:
        return "left" if self.style == "text" else "right"


@dataclass(frozen=True)
class Table:
    """Rows of cells under a title. The first column names the rows, and None is no value.

    In `heads`, a bare title stands for a column of text.
    """

    title: str
    heads: Sequence[Column | str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    @cached_property
    def columns(self) -> list[Column]:
        return [Column(head, "text") if isinstance(head, str) else head for head in self.heads]

    @cached_property
    def keys(self) -> list[str]:
        """The headings for records and CSV files. One that stands twice gets a number."""
        keys: dict[str, None] = {}
        for column in self.columns:
            heading = column.heading + " (%)" * (column.style == "percent")
            numbered = chain([heading], (f"{heading} {k}" for k in count(2)))
            keys[next(key for key in numbered if key not in keys)] = None
        return list(keys)

    def texts(self) -> list[list[str]]:
        pairs = (zip(row, self.columns, strict=True) for row in self.rows)
        return [[show(cell, column.style) for cell, column in row] for row in pairs]

    def records(self) -> list[dict[str, Cell]]:
        cells = (zip(self.keys, self.columns, row, strict=True) for row in self.rows)
        return [{key: column.figure(cell) for key, column, cell in row} for row in cells]

    def without_empty(self, *titles: str) -> "Table":
        """The table without those of these columns that have no value in any row."""
        kept = [
            k
            for k, column in enumerate(self.columns)
            if column.title not in titles or any(row[k] is not None for row in self.rows)
        ]
        rows = [[row[k] for k in kept] for row in self.rows]
        return Table(self.title, [self.columns[k] for k in kept], rows, self.note)

    def parts(self, most: int) -> list[list[int]]:
        """The columns' indices in even parts of at most `most`, each led by the first column."""
        others = range(1, len(self.columns))
        size = math.ceil(len(others) / math.ceil(len(others) / most)) if others else 1
        return [[0, *others[k : k + size]] for k in range(0, len(others) or 1, size)]


def show(cell: Cell, style: Style = "number") -> str:
    """A number to five figures, or money to the cent."""
    if cell is None or isinstance(cell, str):
        return "-" if cell is None else cell
    if style == "percent":
        percent = round(100 * cell, 4) + 0.0
        return f"{percent:,.1f}%" if abs(percent) >= 10 else f"{percent:.3g}%"
    if style == "change":
        return f"{cell:+.4f}"
    if cell == 0 or not 1e-3 <= abs(cell) < 1e15:
        return f"{cell + 0.0:.5g}"
    if style == "money" and abs(cell) >= 100:
        return f"{cell:,.2f}"
    text = f"{cell:,.{max(0, 4 - math.floor(math.log10(abs(cell))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def money(cost: float, currency: str) -> str:
    return f"{show(cost, 'money')} {currency}".rstrip()


def for_each(figures: dict[str, float], currency: str | None = None) -> str:
    """Write each product's figure in a sentence, or the range of many; or one under no name."""

    def text(figure: float) -> str:
        return show(figure) if currency is None else money(figure, currency)

    if len(figures) > _MOST_FIGURES:
        return f"{text(min(figures.values()))} to {text(max(figures.values()))}, by product"
    return listed([text(k) + f" for {name}" * bool(name) for name, k in figures.items()])
