"""Write a starter plant, or a shipped example."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.outputs import check_text_name, save
from mbpd_dsl.cli.status import DONE
from mbpd_dsl.common.files import check_target
from mbpd_dsl.common.resources import resource
from mbpd_dsl.errors import InputError, suggest


def _examples() -> list[str]:
    return sorted(path.stem for path in resource("plants").glob("*.plant"))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "example",
        nargs="?",
        default="starter",
        metavar="EXAMPLE",
        help=f"one of {', '.join(_examples())}; or NAME.plant, for the starter under that name",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="by default EXAMPLE.plant")


def run(args: Namespace) -> int:
    named = Path(args.example).suffix == ".plant"
    example = Path(args.example).stem if named else args.example
    target = Path(args.output or (args.example if named else f"{example}.plant"))
    if example not in _examples():
        if not named:
            raise InputError(f"there is no example `{example}`; {suggest(example, _examples())}")
        example = "starter"
    check_text_name(args.output, "a plant")
    files = {}
    for sheet in resource("plants").glob(f"{example}*.csv"):  # they go beside the plant
        copy = target.parent / sheet.name
        if not (copy.is_file() and copy.read_bytes() == sheet.read_bytes()):
            files[copy] = sheet
    files[target] = resource("plants", f"{example}.plant")
    for path in files:
        if path.exists():
            mend = "-o FILE" if path == target else "another folder"
            raise InputError(f"{path}: this exists already, and is left as it is; try {mend}")
        check_target(path)
    for path, original in files.items():
        save(path, original.read_bytes)
    return DONE
