"""Lay out plants in one style, keeping their comments and their meaning."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.inputs import plant_path
from mbpd_dsl.cli.outputs import say, writing
from mbpd_dsl.cli.status import DONE
from mbpd_dsl.common.encoding import encoding_of
from mbpd_dsl.common.files import write_atomically

_WOULD_CHANGE = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="by default this folder's plant")
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit 1 if a file would change"
    )


def run(args: Namespace) -> int:
    """Format each file. One with an error is left as it is, and does not hold up the others."""
    from mbpd_dsl.language.source import read_source
    from mbpd_dsl.language.syntax.formatter import format_source

    status = DONE
    for path in map(Path, args.files or [plant_path(None)]):
        with writing(path):
            source = read_source(path)
            text = format_source(source)
            if text != source.text and args.check:
                say(f"{path} would change")
                status = _WOULD_CHANGE
            elif text != source.text:
                write_atomically(path, _saved_like(path.read_bytes(), text))
                say(f"formatted {path}")
    return status


def _saved_like(original: bytes, text: str) -> bytes:
    """The text with the file's own encoding and line ends."""
    mark, encoding = encoding_of(original)
    windows = "\r\n" in original.decode(encoding)
    return mark + (text.replace("\n", "\r\n") if windows else text).encode(encoding)
