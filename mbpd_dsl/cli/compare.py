"""Run the GA and the PSO many times, and compare them as the paper does."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mbpd_dsl import interrupts
from mbpd_dsl.cli.common import add_plant_arguments, load_plant, print_outcome
from mbpd_dsl.cli.delivery import fail, failed, save, say, writing
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_search_arguments, add_worker_arguments, search_settings
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.files import check_target, make_folder
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, check_options, optimize
from mbpd_dsl.search.settings import SEARCHES, check_number

if TYPE_CHECKING:
    from mbpd_dsl.study.comparison import Comparison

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
    from mbpd_dsl.reports.study_tables import comparison_report
    from mbpd_dsl.study.comparison import Reference, compare
    from mbpd_dsl.study.trials import Protocol, Trial, TrialStore
    from mbpd_dsl.study.workers import open_workers

    def keep(trial: Trial) -> None:
        if store:  # a full disk is reported once, not for each run
            with suppress(InputError) if failed() else writing(store.folder):
                store.save(trial)

    protocol = Protocol(plant, settings, args.time_limit, args.polish)
    reference = None if args.reference is None else Reference(args.reference, "given")
    keys = [(method, args.seed + k) for k in range(args.runs) for method in methods]
    with interrupts.deferred():
        with open_workers(args.jobs, args.scheduler, say) as workers, progress_bar() as progress:
            store = (
                None if args.output is None else TrialStore(_claim(args.output, plant), protocol)
            )
            if reference is None:
                proof = optimize(plant, time_limit=args.proof_time_limit, progress=progress)
                interrupts.check()
                reference = Reference.proven_by(proof)
            study = None
            if reference or proof.status != "infeasible":
                wanted = {key: store.load(*key) if store else None for key in keys}
                study = compare(protocol, reference, wanted, workers, keep, progress)
        if study is None:
            return _no_design(args, plant, proof, methods)
        if study.stopped_by and store and not failed():
            say("the finished runs are saved: repeat the command to go on")
            raise study.stopped_by
        if isinstance(study.stopped_by, InputError):
            fail(str(study.stopped_by))
        print_outcome(args, study.to_json, comparison_report(study))
        if store and not study.stopped_by:
            _save(study, Path(args.output))
    found = any(method.best for method in study.methods.values())
    return DONE if found or study.stopped_by else NO_DESIGN


def _no_design(args: Namespace, plant: Plant, proof: Result, methods: list[str]) -> int:
    from mbpd_dsl.reports.result_tables import result_report

    say("the plant has no design, so no run was made and no table was written")
    empty = {"methods": {name: {"costs": []} for name in methods}, "anova": {"F": None, "p": None}}
    print_outcome(args, replace(proof, extra=empty).to_json, result_report(plant, proof))
    return NO_DESIGN


def _outputs(folder: Path) -> list[Path]:
    """The files in a folder that have the names which a study writes."""
    return [path for path in sorted(folder.glob("*")) if _OUTPUT.fullmatch(path.name)]


def _claim(name: str, plant: Plant) -> Path:
    """Make the folder, unless it is no study's and has a file that a study would replace."""
    make_folder(name)
    if not Path(name, "runs").is_dir():
        for path in _outputs(Path(name)):
            raise InputError(f"{path}: a study would replace this file; choose another folder")
    for path in (Path(name, "study.json"), *_outputs(Path(name))):
        check_target(path, plant.origin.inputs)
    return Path(name)


def _save(study: "Comparison", folder: Path) -> None:
    from mbpd_dsl.reports.spreadsheets import file_stem, to_csv
    from mbpd_dsl.reports.study_tables import comparison_report, runs_table

    tables = [part for part in comparison_report(study) if not isinstance(part, str)]
    files: dict[str, Callable[[], str | bytes]] = {"study.json": study.to_json}
    files |= {f"{file_stem(t)}.csv": partial(to_csv, t) for t in (*tables, runs_table(study))}
    for name, make in files.items():
        save(folder / name, make, quietly=True)
    with writing(folder):  # matplotlib needs a folder for its cache
        from mbpd_dsl.reports.plots import comparison_plots

        for name, picture in comparison_plots(study):
            save(folder / name, partial(bytes, picture), quietly=True)
    for path in _outputs(folder):
        if path.suffix == ".csv" and path.name not in files:  # an earlier study's; its runs stay
            with writing(path):
                path.unlink()
    if not failed():
        say(f"wrote the tables, the plots and the runs to {folder}")
