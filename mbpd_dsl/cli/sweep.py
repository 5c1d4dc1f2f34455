"""Optimize again at each of a range of values of one setting."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.common import (
    DONE,
    NO_DESIGN,
    add_plant_arguments,
    check_outputs,
    load_plant,
    overrides,
    print_outcome,
    say,
)
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_method_arguments, add_worker_arguments, method_options
from mbpd_dsl.errors import InputError, PlantError
from mbpd_dsl.files import make_folder, write_atomically
from mbpd_dsl.text import name_key


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=LOW..HIGH",
        help="anything that --set takes",
    )
    parser.add_argument(
        "--steps", type=int, default=9, metavar="N", help="points, both ends included (9)"
    )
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
    from mbpd_dsl.language import load
    from mbpd_dsl.reports.sweep_tables import sweep_report, sweep_table
    from mbpd_dsl.study.sweep import parse_variation, sweep
    from mbpd_dsl.study.workers import open_workers

    if len(args.vary) > 1:
        raise InputError("a sweep varies one name; fix the others with --set")
    options, variation = method_options(args), parse_variation(args.vary[0], args.steps)
    base, fixed = load_plant(args), overrides(args)
    if name_key(variation.name) in map(name_key, fixed):
        raise InputError(f"{variation.name} is in both --vary and --set")
    plants = []
    for setting in map(variation.setting, variation.values):
        try:
            plants.append(load(base.origin.file, {**fixed, variation.name: setting}))
        except PlantError as error:
            raise InputError(
                f"--vary takes {variation.name} to {setting}, as --set would:\n{error}"
            ) from None
    for warning in plants[0].warnings:
        if warning not in base.warnings:
            say(str(warning))
    table = None if args.output is None else Path(args.output)
    if table and table.suffix.lower() != ".csv":
        make_folder(args.output)
        table /= "sweep.csv"
    if table:
        check_outputs(base, str(table), str(table.with_suffix(".png")))
    with open_workers(args.jobs, args.scheduler) as workers, progress_bar() as progress:
        outcome = sweep(base, variation, plants, options, workers, progress)
    if table:
        from mbpd_dsl.reports.plots import sweep_plot
        from mbpd_dsl.reports.spreadsheets import to_csv

        write_atomically(table, to_csv(sweep_table(outcome)))
        write_atomically(table.with_suffix(".png"), sweep_plot(outcome))
        say(f"wrote {table} and {table.with_suffix('.png')}")
    else:
        say("-o FOLDER saves this table as CSV, with a plot")
    print_outcome(args, outcome.to_json, sweep_report(outcome))
    return DONE if any(point.result.design for point in outcome.points) else NO_DESIGN
