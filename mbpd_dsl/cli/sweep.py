"""Optimize again at each of a range of values of one setting."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl import interrupts
from mbpd_dsl.cli.delivery import fail, save, say, writing
from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import check_outputs, print_outcome
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_method_arguments, add_worker_arguments, method_options
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.errors import InputError
from mbpd_dsl.files import make_folder


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=LOW..HIGH",
        help="any number that --set takes",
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
    from mbpd_dsl.reports.spreadsheets import to_csv
    from mbpd_dsl.reports.sweep_tables import sweep_report, sweep_table
    from mbpd_dsl.study.sweep import new_warnings, sweep
    from mbpd_dsl.study.variation import parse_variation
    from mbpd_dsl.study.workers import open_workers

    if len(args.vary) > 1:
        raise InputError("a sweep varies one name; fix the others with --set")
    options, variation = method_options(args), parse_variation(args.vary[0], args.steps)
    base = load_plant(args)
    plants = variation.plants(base)
    say(*new_warnings(base, plants))
    table = None if args.output is None else Path(args.output)
    if table and table.suffix.lower() != ".csv":
        make_folder(args.output)
        table /= "sweep.csv"
    if table:
        check_outputs(base, str(table), str(table.with_suffix(".png")))
    with interrupts.deferred():
        with open_workers(args.jobs, args.scheduler, say) as workers, progress_bar() as progress:
            outcome = sweep(base, variation, plants, options, workers, progress)
        if isinstance(outcome.stopped_by, InputError):
            fail(str(outcome.stopped_by))
        if table:  # the quickest first, since a second Ctrl-C does not wait
            save(table, lambda: to_csv(sweep_table(outcome)))
        print_outcome(args, outcome.to_json, sweep_report(outcome))
        if table:
            with writing(table.with_suffix(".png")):  # matplotlib needs a folder for its cache
                from mbpd_dsl.reports.plots import sweep_plot

                save(table.with_suffix(".png"), lambda: sweep_plot(outcome))
        else:
            say("-o FOLDER saves this table as CSV, with a plot")
    found = any(point.result.design for point in outcome.points)
    return DONE if found or outcome.unfinished else NO_DESIGN
