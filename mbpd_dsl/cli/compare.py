"""Run the GA and the PSO many times, and compare them as the paper does."""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mbpd_dsl.cli.common import DONE, NO_DESIGN, add_plant_arguments, load_plant, print_outcome, say
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_search_arguments, add_worker_arguments, search_settings
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.files import make_folder, write_atomically
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, check_options, optimize
from mbpd_dsl.search.settings import SEARCHES, check_number

if TYPE_CHECKING:
    from mbpd_dsl.study.comparison import Comparison

_UNSAVED = "nothing is saved; with -o FOLDER a study can resume"
_OUTPUT = re.compile(
    r"((final|polished)_costs(_error)?|best_of_(ga|pso)_(equipment|tanks|idle_times_h)"
    r"|effort|one_way_anova|tests|runs)\.csv|(convergence|final_costs|time)\.png|study\.json"
)


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("--runs", type=int, default=30, metavar="N", help="of each method (30)")
    parser.add_argument("--methods", default="ga,pso", metavar="LIST", help="(ga,pso)")
    parser.add_argument(
        "--reference", type=float, metavar="COST", help="measure errors against this, not a proof"
    )
    parser.add_argument(
        "--proof-time-limit",
        type=float,
        default=AUTO_TIME_LIMIT,
        metavar="SECONDS",
        help=f"for proving the reference; then its lower bound is used ({AUTO_TIME_LIMIT:g})",
    )
    parser.add_argument("--json", action="store_true", help="print the study as JSON")
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", help="save tables, plots and runs; resume from there"
    )
    add_worker_arguments(parser)
    add_search_arguments(parser, "for each run")


def _methods(args: Namespace) -> list[str]:
    """The methods to run, once the other options have been checked too."""
    check_options("ga", args.seed, args.time_limit)
    check_number("runs", args.runs, 1, 100_000, whole=True)
    check_number("proof_time_limit", args.proof_time_limit, 0)
    if args.reference is not None:
        check_number("reference", args.reference, 1e-100, 1e100)
    methods = list(dict.fromkeys(name.strip().lower() for name in args.methods.split(",")))
    for name in methods:
        if name not in SEARCHES:
            raise InputError(f"--methods: there is no search `{name}`; {suggest(name, SEARCHES)}")
    return methods


def run(args: Namespace) -> int:
    methods, settings, plant = _methods(args), search_settings(args), load_plant(args)
    from mbpd_dsl.reports.result_tables import result_report
    from mbpd_dsl.reports.study_tables import comparison_report
    from mbpd_dsl.study.comparison import Comparison, Reference, run_methods
    from mbpd_dsl.study.trials import Protocol, TrialStore
    from mbpd_dsl.study.workers import open_workers

    protocol = Protocol(plant, settings, args.time_limit, args.polish)
    reference = None if args.reference is None else Reference(args.reference, "given")
    seeds, proof = range(args.seed, args.seed + args.runs), None
    with open_workers(args.jobs, args.scheduler) as workers, progress_bar() as progress:
        store = None if args.output is None else TrialStore(_claim(args.output), protocol)
        if reference is None:
            proof = optimize(plant, time_limit=args.proof_time_limit, progress=progress)
            if proof.interrupted:
                raise KeyboardInterrupt
            reference = Reference.proven_by(proof)
        runs = {}
        try:
            if not proof or proof.status != "infeasible":
                runs = run_methods(protocol, methods, seeds, workers, store, progress)
        except KeyboardInterrupt:
            say("the finished runs are saved: repeat the command to go on" if store else _UNSAVED)
            raise
    if proof and not runs:
        say("the plant has no design, so no run was made and no table was written")
        empty = {
            "methods": {name: {"costs": []} for name in methods},
            "anova": {"F": None, "p": None},
        }
        print_outcome(args, replace(proof, extra=empty).to_json, result_report(plant, proof))
        return NO_DESIGN
    study = Comparison(protocol, reference, runs)
    if args.output is not None:
        _save(study, Path(args.output))
    print_outcome(args, study.to_json, comparison_report(study))
    return DONE if any(method.best for method in runs.values()) else NO_DESIGN


def _outputs(folder: Path) -> list[Path]:
    """The files in a folder that have the names which a study writes."""
    return [path for path in sorted(folder.glob("*")) if _OUTPUT.fullmatch(path.name)]


def _claim(name: str) -> Path:
    """Make the folder, unless it is no study's and has a file that a study would replace."""
    make_folder(name)
    if not Path(name, "runs").is_dir():
        for path in _outputs(Path(name)):
            raise InputError(f"{path}: a study would replace this file; choose another folder")
    return Path(name)


def _save(study: "Comparison", folder: Path) -> None:
    from mbpd_dsl.reports.plots import comparison_plots
    from mbpd_dsl.reports.spreadsheets import file_stem, to_csv
    from mbpd_dsl.reports.study_tables import comparison_report, runs_table

    tables = [part for part in comparison_report(study) if not isinstance(part, str)]
    files = {f"{file_stem(table)}.csv": to_csv(table) for table in (*tables, runs_table(study))}
    files |= {"study.json": study.to_json().encode(), **dict(comparison_plots(study))}
    for name, content in files.items():
        write_atomically(folder / name, content, study.protocol.plant.origin.inputs)
    for path in _outputs(folder):  # an earlier study's tables; its runs stay
        if path.name not in files and str(path.resolve()) not in study.protocol.plant.origin.inputs:
            path.unlink()
    say(f"wrote the tables, the plots and the runs to {folder}")
