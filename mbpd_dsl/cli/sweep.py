"""Optimize again at each of a range of values of one setting."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from mbpd_dsl import interrupts
from mbpd_dsl.cli.common import (
    add_plant_arguments,
    check_outputs,
    load_plant,
    overrides,
    print_outcome,
)
from mbpd_dsl.cli.delivery import fail, save, say, writing
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_method_arguments, add_worker_arguments, method_options
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.errors import InputError, PlantError
from mbpd_dsl.files import make_folder
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.text import name_key

if TYPE_CHECKING:
    from mbpd_dsl.study.sweep import Sweep, Variation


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
    from mbpd_dsl.study.sweep import new_warnings, parse_variation, sweep
    from mbpd_dsl.study.workers import open_workers

    if len(args.vary) > 1:
        raise InputError("a sweep varies one name; fix the others with --set")
    options, variation = method_options(args), parse_variation(args.vary[0], args.steps)
    base = load_plant(args)
    plants = _plants(base, variation, overrides(args))
    for warning in new_warnings(base, plants):
        say(str(warning))
    table = None if args.output is None else Path(args.output)
    if table and table.suffix.lower() != ".csv":
        make_folder(args.output)
        table /= "sweep.csv"
    if table:
        check_outputs(base, str(table), str(table.with_suffix(".png")))
    with interrupts.deferred():
        with open_workers(args.jobs, args.scheduler, say) as workers, progress_bar() as progress:
            outcome = sweep(base, variation, plants, options, workers, progress)
        _give(args, outcome, table)
    found = any(point.result.design for point in outcome.points)
    return DONE if found or outcome.unfinished else NO_DESIGN


def _plants(base: Plant, variation: "Variation", fixed: dict[str, str]) -> list[Plant]:
    from mbpd_dsl.language import load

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
    return plants


def _give(args: Namespace, outcome: "Sweep", table: Path | None) -> None:
    """The quickest first, since a second Ctrl-C does not wait."""
    from mbpd_dsl.reports.spreadsheets import to_csv
    from mbpd_dsl.reports.sweep_tables import sweep_report, sweep_table

    if isinstance(outcome.stopped_by, InputError):
        fail(str(outcome.stopped_by))
    if table:
        save(table, lambda: to_csv(sweep_table(outcome)))
    print_outcome(args, outcome.to_json, sweep_report(outcome))
    if table is None:
        say("-o FOLDER saves this table as CSV, with a plot")
        return
    with writing(table.with_suffix(".png")):  # matplotlib needs a folder for its cache
        from mbpd_dsl.reports.plots import sweep_plot

        save(table.with_suffix(".png"), lambda: sweep_plot(outcome))
