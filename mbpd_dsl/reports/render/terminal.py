"""Prints sentences and tables with rich. Users' text is never read as markup."""

import re
import sys
from collections.abc import Iterable, Iterator
from io import StringIO
from typing import Any, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from mbpd_dsl.common.text import printable
from mbpd_dsl.reports.render.table import Table

_PIPED_WIDTH = 120
_LONG_TEXT = 24  # a text column may wrap from this width; a number never does
_GAP = 3


def print_report(parts: Iterable[str | Table]) -> None:
    """Print to standard output. The first sentence is the headline."""
    if sys.stdout.isatty():
        _print(Console(highlight=False), parts)
    else:
        print(as_text(parts, sys.stdout), flush=True)


def as_text(parts: Iterable[str | Table], stream: TextIO | None = None) -> str:
    """The report as plain text, with rules in characters that `stream` has."""
    options: Any = {"color_system": None, "force_terminal": False, "force_jupyter": False}
    console = Console(file=stream or StringIO(), width=_PIPED_WIDTH, highlight=False, **options)
    with console.capture() as capture:
        _print(console, parts)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())


def _print(console: Console, parts: Iterable[str | Table]) -> None:
    after_table = False
    for index, part in enumerate(parts):
        if isinstance(part, str):
            text = Text("\n" * after_table + printable(part), "" if index else "bold")
            console.print(text, soft_wrap=not console.is_terminal)
            after_table = False
        elif part.rows:
            console.print(Text(f"\n{printable(part.title)}", "bold"))
            for grid in _grids(part, console.width):
                console.print(grid)
            if part.note:
                console.print(Text(printable(part.note), "dim"))
            after_table = True


def _grids(table: Table, width: int) -> Iterator[RichTable]:
    """The table, in as many parts as it takes to fit. Each repeats the first column."""
    rows = [[printable(cell) for cell in row] for row in table.texts()]
    headings = [printable(column.heading) for column in table.columns]
    wanted, needed = [], []
    for heading, *cells in zip(headings, *rows, strict=True):
        words = [word for text in (heading, *cells) for word in text.split()]
        longest, longest_word = max(map(cell_len, cells)), max(map(cell_len, words), default=1)
        wanted.append(max(longest, cell_len(heading)))
        needed.append(min(width // 2, max(longest_word, min(longest, _LONG_TEXT))))
    parts = [[0]]
    for k in range(1, len(needed)):
        if len(parts[-1]) > 1 and sum(needed[n] + _GAP for n in parts[-1]) + needed[k] > width:
            parts.append([0])
        parts[-1].append(k)
    for part in parts:
        grid = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="")
        widths = {k: needed[k] for k in part}
        for _ in range(width - sum(widths.values()) - _GAP * (len(part) - 1)):
            if narrow := [k for k in part if widths[k] < wanted[k]]:
                widths[min(narrow, key=widths.__getitem__)] += 1
        for k in part:
            side = table.columns[k].side
            grid.add_column(Text(headings[k]), justify=side, overflow="fold", width=widths[k])
        for row in rows:
            grid.add_row(*(Text(_broken(row[k], widths[k])) for k in part))
        yield grid


def _broken(text: str, width: int) -> str:
    """Break a list between its entries, so that a figure stays with its unit."""
    first, *entries = re.split("(?<=[,;]) ", text)
    lines = [first]
    for entry in entries:
        if cell_len(f"{lines[-1]} {entry}") <= width:
            entry = f"{lines.pop()} {entry}"
        lines.append(entry)
    return "\n".join(lines)
