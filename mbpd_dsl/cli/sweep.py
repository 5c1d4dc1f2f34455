"""Optimize again at each value of one setting, or each pair of values of two."""

from argparse import ArgumentParser, Namespace

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant, overrides
from mbpd_dsl.cli.outputs import add_full_argument, print_outcome, say
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_method_arguments, add_worker_arguments, method_options
from mbpd_dsl.cli.status import BAD_INPUT, DONE, NO_DESIGN
from mbpd_dsl.common import interrupts
from mbpd_dsl.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=LOW..HIGH",
        help="any number that --set takes; or NAME=[A, B, C]; give it twice for a map",
    )
    parser.add_argument(
        "--steps",
        type=int,
        action="append",
        metavar="N",
        help="values in a range, both ends included (9; 5 in a map); once, or for each range",
    )
    add_full_argument(parser)
    parser.add_argument("--json", action="store_true", help="print every point's result as JSON")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        help="save sweep.csv and sweep.png there; or NAME.csv, with the plot beside it",
    )
    add_worker_arguments(parser)
    add_method_arguments(parser)


def run(args: Namespace) -> int:
    from mbpd_dsl.api import sweep
    from mbpd_dsl.common.text import setting_parts
    from mbpd_dsl.language.settings.overrides import setting_key
    from mbpd_dsl.reports.sweep.sweep_tables import sweep_report

    options = method_options(args) | {"jobs": args.jobs, "scheduler": args.scheduler}
    options |= {"steps": args.steps and args.steps[-len(args.vary) :], "output": args.output}
    for name in (setting_parts(text)[0] for text in args.vary):
        if setting_key(name) in map(setting_key, overrides(args)):
            raise InputError(f"{name} is in both --vary and --set")
    plant = load_plant(args)
    with interrupts.deferred():
        with progress_bar() as progress:
            outcome = sweep(plant, args.vary, **options, progress=progress, warn=say)
        print_outcome(args, outcome.to_json, sweep_report(outcome, args.full))
    say(*(f"wrote {path}" for path in outcome.files))
    if args.output is None:
        say("-o FOLDER saves every point as CSV, with a plot")
    if outcome.failures:
        return BAD_INPUT
    found = any(point.result.design for point in outcome.points)
    return DONE if found or outcome.unfinished else NO_DESIGN
