"""What a command is to write: the checks of its names, and the printing of its result."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

from mbpd_dsl.cli.delivery import say
from mbpd_dsl.errors import InputError
from mbpd_dsl.reports.render.table import Table

MORE = "--full prints the batches, the bottlenecks and every other table."
"""The last line of a design's summary."""
_DOCUMENT_SUFFIXES = (".html", ".htm", ".xlsx", ".xls", ".xlsm", ".ods")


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
    """A command's result on standard output: JSON with `--json`, and else sentences and tables."""
    if args.json:
        print(as_json(), end="", flush=True)
    else:
        from mbpd_dsl.reports.render.terminal import print_report

        print_report(report)
