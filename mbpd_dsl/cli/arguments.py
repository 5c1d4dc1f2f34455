"""Reads the command line, with a hint for each slip."""

import argparse
import importlib
import sys
from collections.abc import Sequence
from typing import NoReturn

from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.version import __version__

_COMMANDS = "init check compile optimize evaluate report sweep compare export fmt".split()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message}\n  `{self.prog} --help` lists the options")

    def _check_value(self, action: argparse.Action, value: object) -> None:
        if action.choices is not None and value not in action.choices:
            hint = suggest(str(value), action.choices)
            self.error(f"there is no {action.dest} `{value}`; {hint}")

    def refuse_extras(self, extras: list[str]) -> None:
        if extras:
            hint = "put quotes around a path or a value with spaces"
            if extras[0].startswith("-"):
                hint = suggest(extras[0].partition("=")[0], self._option_string_actions)
            self.error(f"`{extras[0]}` is not understood; {hint}")


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="mbpd-dsl",
        description="Find and prove the cheapest design of a multiproduct batch plant.",
        epilog="Exit status: 0 done, 2 bad input or a failed write, 3 no feasible design.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"mbpd-dsl {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name in _COMMANDS:
        module = importlib.import_module(f"{__package__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=module.run)
        module.add_arguments(command)
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0] not in commands.choices:
        parser.refuse_extras(parser.parse_known_args(words)[1])
        raise InputError(parser.format_help().rstrip())
    command = commands.choices[words[0]]
    args, extras = command.parse_known_intermixed_args(words[1:])  # options between the files
    command.refuse_extras(extras)
    return args
