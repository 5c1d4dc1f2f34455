"""Write a starter plant, or a shipped example."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.common import DONE, say
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.files import write_atomically
from mbpd_dsl.resources import resource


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
    example = Path(args.example).stem if Path(args.example).suffix == ".plant" else args.example
    target = Path(args.output or (args.example if example != args.example else f"{example}.plant"))
    if example not in _examples():
        if example == args.example:
            hint = suggest(example, _examples())
            raise InputError(f"there is no example `{example}`; {hint}")
        example = "starter"
    # An example's spreadsheets are named after it, and go beside it.
    files = (
        {target.with_name(p.name): p for p in resource("plants").glob(f"{example}*.csv")}
        if target.name
        else {}
    )
    files = {
        p: q for p, q in files.items() if not (p.is_file() and p.read_bytes() == q.read_bytes())
    }
    files[target] = resource("plants", f"{example}.plant")
    for path in files:
        if path.exists():
            mend = "-o FILE" if path == target else "another folder"
            raise InputError(f"{path}: this exists already, and is left as it is; try {mend}")
    for path, original in files.items():
        write_atomically(path, original.read_bytes())
        say(f"wrote {path}")
    return DONE
