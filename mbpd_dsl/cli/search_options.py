"""The options of every command that optimizes."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields

from mbpd_dsl.search.settings import PRESETS, SearchSettings


def add_search_arguments(parser: ArgumentParser, time_limit_help: str) -> None:
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="for the searches (1)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help=time_limit_help)
    group = parser.add_argument_group("search parameters (defaults in brackets)")
    group.add_argument(
        "--preset", choices=PRESETS, default="default", help="our GA and PSO, or the paper's"
    )
    for parameter in fields(SearchSettings):
        if about := parameter.metadata:
            default = parameter.default
            if parameter.name in PRESETS["default"]:
                default = "{:g}; paper {:g}".format(*(p[parameter.name] for p in PRESETS.values()))
            group.add_argument(
                "--" + parameter.name.replace("_", "-"),
                type=int if about["whole"] else float,
                default=parameter.default,
                metavar="N" if about["whole"] else "X",
                help=about["help"] + ("" if default is None else f" ({default})"),
            )


def search_settings(args: Namespace) -> SearchSettings:
    return SearchSettings(
        **{each.name: getattr(args, each.name) for each in fields(SearchSettings)}
    )
