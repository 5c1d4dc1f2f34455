"""The options of every command that optimizes."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from mbpd_dsl.model.result import DEFAULT_GAP
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, METHODS, check_options
from mbpd_dsl.search.settings import PRESETS, SearchSettings


def add_search_arguments(parser: ArgumentParser, time_limit_help: str) -> None:
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="for the searches (1)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help=time_limit_help)
    parser.add_argument(
        "--polish", action="store_true", help="after ga or pso, re-size the found structure exactly"
    )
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
    given = {each.name: getattr(args, each.name) for each in fields(SearchSettings)}
    return SearchSettings(**given)


def add_method_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto, the default, runs the GA and the PSO and then the exact proof",
    )
    parser.add_argument(
        "--gap", type=float, default=DEFAULT_GAP, help="the relative gap to prove (1e-5)"
    )
    on_time_limit = f"then give the best so far (auto: {AUTO_TIME_LIMIT:g}; else none)"
    add_search_arguments(parser, on_time_limit)


def method_options(args: Namespace) -> dict[str, Any]:
    """The arguments of `optimize`, checked."""
    check_options(args.method, args.seed, args.time_limit, args.gap)
    names = ("method", "seed", "time_limit", "gap", "polish")
    return {"settings": search_settings(args), **{name: getattr(args, name) for name in names}}


def add_worker_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="local processes (one for each core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster instead")
