"""Lay out plants in one style, keeping their comments and their meaning."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.delivery import say
from mbpd_dsl.cli.inputs import plant_path
from mbpd_dsl.cli.status import BAD_INPUT, DONE
from mbpd_dsl.encoding import encoding_of
from mbpd_dsl.errors import InputError
from mbpd_dsl.files import write_atomically

_WOULD_CHANGE = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="by default this folder's plant")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 if a file would change"
    )


def run(args: Namespace) -> int:
    return max([_format(Path(file), args.check) for file in args.files or [plant_path(None)]])


def _format(path: Path, check: bool) -> int:
    """A file with an error is left as it is, and does not hold up the others."""
    from mbpd_dsl.language.source import read_source
    from mbpd_dsl.language.syntax.formatter import format_source

    try:
        source = read_source(path)
        text = format_source(source)
        if text == source.text:
            return DONE
        if check:
            say(f"{path} would change")
            return _WOULD_CHANGE
        write_atomically(path, _saved_like(path.read_bytes(), text))
    except InputError as error:
        say(str(error))
        return BAD_INPUT
    say(f"formatted {path}")
    return DONE


def _saved_like(original: bytes, text: str) -> bytes:
    """The text with the file's own encoding and line ends."""
    mark, encoding = encoding_of(original)
    windows = "\r\n" in original.decode(encoding)
    return mark + (text.replace("\n", "\r\n") if windows else text).encode(encoding)
