"""Holds the cells of one sheet, whatever file they came from."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from mbpd_dsl.language import limits

NONE_WORDS = {"no", "none", "-", "–", "—", "−"}
NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
GROUPED = re.compile(r"\+?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250: a decimal, or thousands?
COLUMNS = 2 * limits.PRODUCTS  # those further right are not read


@dataclass(eq=False, slots=True)
class SheetCell:
    """A filled cell, counted from 0. A merged one is one object at each place that it covers.

    `numeric` says that a workbook holds a number, so that no mark in `text` is in doubt. `flaw`
    says why the cell is no figure, and `doubt` why it may not be: each ends a sentence. `shown` is
    how it looks, where a format or raised digits make that differ.
    """

    row: int
    column: int
    text: str
    numeric: bool = False
    number_format: str = ""
    flaw: str = ""
    doubt: str = ""
    shown: str = ""

    @property
    def address(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"

    @property
    def is_figure(self) -> bool:
        """Whether it is meant as one: `2 L` is, though it will be refused."""
        return self.text.casefold() in NONE_WORDS or bool(NUMBER.match(self.text))

    @property
    def is_uncalculated(self) -> bool:
        return "never calculated" in self.flaw


CellLine = dict[int, SheetCell]
"""The filled cells of a row or a column, in order."""


@dataclass(eq=False)
class Grid:
    """A sheet's cells. `name` is for messages; `widths` counts each CSV row's fields."""

    name: str
    rows: dict[int, CellLine]
    delimiter: str = ""
    widths: dict[int, int] = field(default_factory=dict)
    title: str = ""

    def __post_init__(self) -> None:
        check_rows(len(self.rows))

    @property
    def cells(self) -> Iterator[SheetCell]:
        return (cell for line in self.rows.values() for cell in line.values())

    @cached_property
    def columns(self) -> dict[int, CellLine]:
        columns: dict[int, CellLine] = defaultdict(dict)
        for row, line in self.rows.items():
            for column, cell in line.items():
                columns[column][row] = cell
        return dict(sorted(columns.items()))

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The sheet's decimal marks, outside column A: that may number sections."""
        return decimal_marks(cell for cell in self.cells if cell.column)

    @cached_property
    def thousands_marks(self) -> set[str]:
        """The marks of thousands in numbers such as 1,200,000 and 1.200,5, outside column A."""
        pattern = r"[0-9]{1,3}([.,])[0-9]{3}(\1[0-9]{3})*[.,][0-9]+"
        return {m[1] for c in self.cells if c.column and (m := re.fullmatch(pattern, c.text))}

    def place(self, cell: SheetCell) -> str:
        """Name a cell in a message. The sheet's title stands above the first row."""
        return f"{self.name}, {cell.address}" if cell.row >= 0 else f"the name of {self.name}"


@dataclass(eq=False)
class Sheet:
    """A sheet that is read only when needed. `read` raises `ValueError` with the reason.

    `may_have` tells quickly whether a label could be in one of its tables. `warning` is
    reported once, at the file's name.
    """

    title: str
    read: Callable[[], Grid]
    may_have: Callable[[str, bool], bool] = lambda label, needs_product: True
    warning: str = ""


def decimal_marks(cells: Iterable[SheetCell]) -> set[str]:
    """The decimal marks of the texts that can be read as a number in one way only."""
    texts = {cell.text for cell in cells if not cell.numeric}
    sure = (text for text in texts if NUMBER.fullmatch(text) and not GROUPED.fullmatch(text))
    return set("".join(sure)) & {".", ","}


def first_filled(lines: dict[int, CellLine], numbers: Iterable[int], place: int) -> list[SheetCell]:
    """The first cell at a place in these lines, if one comes before an empty line."""
    run = map(lines.__getitem__, takewhile(lines.__contains__, numbers))
    return next(([line[place]] for line in run if place in line), [])


def check_rows(rows: int) -> None:
    if rows > limits.SHEET_ROWS:
        raise ValueError(f"it has more than the limit of {limits.SHEET_ROWS:,} filled rows")


def tidy(text: str) -> str:
    """Text as it is seen, on one line. Workbooks spell a carriage return `_x000D_`."""
    if "_x" in text or not text.isascii():
        text = re.sub("(?i)_x000[9ad]_", " ", re.sub("[\u00ad\u200b\ufeff]", "", text))
    return " ".join(text.split())
