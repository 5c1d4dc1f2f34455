"""A progress bar on standard error, where that is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from mbpd_dsl.common.clock import Listener, Progress
from mbpd_dsl.reports.render.table import show


@contextmanager
def progress_bar() -> Iterator[Listener]:
    """Show a bar, and give the listener that moves it; or None where there is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as rich
    from rich.console import Console

    columns = rich.TextColumn("{task.description}", markup=False), rich.BarColumn(20)
    figures = rich.TimeElapsedColumn(), rich.TextColumn("{task.fields[figures]}", markup=False)
    with rich.Progress(
        *columns, *figures, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task("starting", total=1.0, figures="")

        def update(progress: Progress) -> None:
            text = "" if progress.cost is None else f"best {show(progress.cost, 'money')}"
            if progress.cost and progress.lower_bound:
                text += f", gap {show(1 - progress.lower_bound / progress.cost, 'percent')}"
            bar.tasks[0].total = None if progress.done is None else 1.0
            done = progress.done or 0
            bar.update(task, description=progress.method, completed=done, figures=text)

        yield update
