"""What the subcommands share: the plant's arguments, and the checks and printing of outputs."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from mbpd_dsl.cli.delivery import say
from mbpd_dsl.encoding import decode
from mbpd_dsl.errors import InputError
from mbpd_dsl.files import check_target
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.table import Table
from mbpd_dsl.text import name_key

REPORT_SUFFIXES = (".html", ".htm", ".xlsx")
_DOCUMENT_SUFFIXES = (*REPORT_SUFFIXES, ".xls", ".xlsm", ".ods")


def add_plant_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="the plant; by default this folder's one .plant file",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="override a let, horizon or PRODUCT.demand; may be repeated",
    )


def plant_path(file: str | None) -> str:
    """FILE, or else the one `.plant` file in the current folder."""
    if file is not None:
        return file
    found = sorted(p.name for p in Path().iterdir() if p.suffix.lower() == ".plant" and p.is_file())
    if not found:
        raise InputError("this folder has no .plant file: name one, or start with `mbpd-dsl init`")
    if len(found) > 1:
        raise InputError(f"this folder has several .plant files, so name one: {', '.join(found)}")
    return found[0]


def overrides(args: Namespace) -> dict[str, str]:
    found: dict[str, str] = {}
    for setting in args.set:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            raise InputError(f"--set {setting}: write NAME=VALUE, as in --set horizon=7000")
        if name in found:
            raise InputError(f"--set {name} is given twice")
        found[name] = value
    return found


def load_quietly(args: Namespace, stored: Mapping[str, str] | None = None) -> Plant:
    """The plant that the arguments name. `--set` wins over `stored`."""
    from mbpd_dsl.language import load

    given = overrides(args)
    kept = {k: v for k, v in (stored or {}).items() if name_key(k) not in map(name_key, given)}
    return load(plant_path(args.file), kept | given)


def load_plant(args: Namespace, stored: Mapping[str, str] | None = None) -> Plant:
    """The same, with its warnings shown."""
    plant = load_quietly(args, stored)
    for warning in plant.warnings:
        say(str(warning))
    return plant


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


def read_json(path: str) -> str:
    """The text of a result or a design, whichever way it was saved."""
    try:
        return decode(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: this file is binary or in another code page: {error}") from None


def print_outcome(
    args: Namespace, as_json: Callable[[], str], report: Iterable[str | Table]
) -> None:
    """A command's result on standard output: JSON with `--json`, and else sentences and tables."""
    if args.json:
        print(as_json(), end="", flush=True)
    else:
        from mbpd_dsl.reports.terminal import print_report

        print_report(report)
