"""A command's outputs. One that fails stops no other, and shows in the exit status."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mbpd_dsl.common.files import PathLike, Writer, write_atomically
from mbpd_dsl.errors import InputError
from mbpd_dsl.reports.render.table import Table

MORE = "--full prints the batches, the bottlenecks and every other table."
"""The last line of a design's summary."""
_DOCUMENT_SUFFIXES = (".html", ".htm", ".xlsx", ".xls", ".xlsm", ".ods")
failed_writes: list[str] = []


def say(*messages: object) -> None:
    """Print messages to standard error, a line for each. Only results go to standard output."""
    for message in messages:
        print(message, file=sys.stderr)


@contextmanager
def writing(path: PathLike) -> Iterator[None]:
    """Go on after the body, even if it cannot write this output. Then say so."""
    with (writer := Writer()).attempt(path):
        yield
    failed_writes.extend(writer.failures)
    say(*writer.failures)


def save(path: PathLike, make: Callable[[], str | bytes]) -> None:
    """Write a file, and say so."""
    with writing(path):
        write_atomically(path, make())
        say(f"wrote {path}")


def check_text_name(path: str | None, content: str, hint: str = "choose another name") -> None:
    """Refuse a name for `-o` that promises a workbook or a page, when `content` is neither."""
    suffix = Path(path or "").suffix.lower()
    if suffix in _DOCUMENT_SUFFIXES:
        raise InputError(f"{path}: -o writes {content}, not a workbook or a page; {hint}")
    if suffix in (".csv", ".pdf", ".docx"):
        say(f"{path}: warning: -o writes {content}, whatever the name; {hint}")


def add_full_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--full", action="store_true", help="print every table, not a summary")


def print_outcome(
    args: Namespace, as_json: Callable[[], str], report: Iterable[str | Table]
) -> None:
    """Print a command's result: JSON with `--json`, and else sentences and tables."""
    if args.json:
        print(as_json(), end="", flush=True)
    else:
        from mbpd_dsl.reports.render.terminal import print_report

        print_report(report)
