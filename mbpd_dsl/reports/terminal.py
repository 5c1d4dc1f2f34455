"""Prints sentences and tables with rich. Users' text is never read as markup."""

import sys
from collections.abc import Iterable, Iterator

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from mbpd_dsl.reports.table import Table
from mbpd_dsl.text import printable

_PIPED_WIDTH = 120
_LONG_TEXT = 40  # a text column may wrap from this width; a number never does


def print_report(parts: Iterable[str | Table]) -> None:
    """Print to standard output. The first sentence is the headline."""
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH, highlight=False)
    for index, part in enumerate(parts):
        if isinstance(part, str):
            console.print(Text(printable(part), "" if index else "bold"), soft_wrap=True)
        elif part.rows:
            console.print(Text(f"\n{printable(part.title)}", "bold"))
            for grid in _grids(part, console.width):
                console.print(grid)
            if part.note:
                console.print(Text(printable(part.note), "dim"))


def _grids(table: Table, width: int) -> Iterator[Grid]:
    """The table, in as many parts as it takes to fit. Each repeats the first column."""
    rows = [[printable(cell) for cell in row] for row in table.texts()]
    headings = [printable(column.heading) for column in table.columns]
    widths = [
        min(_LONG_TEXT, max(map(cell_len, [*headings[k].split(), *(row[k] for row in rows)])))
        for k in range(len(headings))
    ]
    parts = [[0]]
    for k in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[n] + 3 for n in parts[-1]) + widths[k] > width:
            parts.append([0])
        parts[-1].append(k)
    for part in parts:
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="")
        spare = width - sum(widths[k] + 3 for k in part) + 3
        for k in part:
            if table.columns[k].style == "text":
                grid.add_column(Text(headings[k]), overflow="fold", min_width=widths[k])
            else:
                extra = min(max(cell_len(headings[k]) - widths[k], 0), max(spare, 0))
                spare -= extra
                grid.add_column(
                    Text(headings[k]), justify="right", overflow="fold", width=widths[k] + extra
                )
        for row in rows:
            grid.add_row(*(Text(row[k]) for k in part))
        yield grid
