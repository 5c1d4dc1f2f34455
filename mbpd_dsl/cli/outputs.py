"""What a command is to write: the checks of its names, and the printing of its result."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path

from mbpd_dsl.cli.delivery import say
from mbpd_dsl.errors import InputError
from mbpd_dsl.files import check_target
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.table import Table

MORE = "--full prints the batches, the idle times and every other table."
"""The last line of a design's summary."""
_DOCUMENT_SUFFIXES = (".html", ".htm", ".xlsx", ".xls", ".xlsm", ".ods")


def check_outputs(plant: Plant, *paths: str | None, inputs: tuple[str, ...] = ()) -> None:
    """Refuse, before any work, outputs that cannot be written or that would destroy something."""
    given = [path for path in paths if path is not None]
    for path in given:
        check_target(path, plant.origin.inputs + inputs)
        if Path(path).suffix.lower() == ".plant":
            raise InputError(f"{path}: an output may not take the name of a plant")
    if len(set(map(os.path.realpath, given))) < len(given):
        raise InputError("two outputs have the same name; give each its own")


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
        from mbpd_dsl.reports.terminal import print_report

        print_report(report)
