"""Run the GA and the PSO many times, and compare them as the paper does."""

from argparse import ArgumentParser, Namespace

from mbpd_dsl import interrupts
from mbpd_dsl.cli.delivery import fail, failed, save, say, writing
from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import print_outcome
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_search_arguments, add_worker_arguments, search_settings
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.errors import InputError
from mbpd_dsl.model.result import Result
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, check_options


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


def run(args: Namespace) -> int:
    from mbpd_dsl.reports.result_tables import result_report
    from mbpd_dsl.reports.study_folder import claim_folder, stale_tables, study_files
    from mbpd_dsl.reports.study_tables import comparison_report
    from mbpd_dsl.study.comparison import StudyPlan, compare
    from mbpd_dsl.study.runs import RunStore, StudyProtocol
    from mbpd_dsl.study.workers import open_workers

    check_options("ga", args.seed, args.time_limit)
    methods = tuple(dict.fromkeys(name.strip().lower() for name in args.methods.split(",")))
    plan = StudyPlan(
        methods, args.runs, args.seed, args.reference, args.proof_time_limit, args.jobs
    )
    settings, plant = search_settings(args), load_plant(args)
    protocol = StudyProtocol(plant, settings, args.time_limit, args.polish)
    with interrupts.deferred():
        with open_workers(args.jobs, args.scheduler, say) as workers, progress_bar() as progress:
            folder = None if args.output is None else claim_folder(args.output, plant)
            store = RunStore(folder, protocol, fail) if folder else None
            study = compare(protocol, plan, workers, store, progress)
        if isinstance(study, Result):
            say("the plant has no design, so no run was made and no table was written")
            print_outcome(args, study.to_json, result_report(plant, study))
            return NO_DESIGN
        if study.stopped_by and store and store.complete:
            say("the finished runs are saved: repeat the command to go on")
            raise study.stopped_by
        if isinstance(study.stopped_by, InputError):
            fail(str(study.stopped_by))
        print_outcome(args, study.to_json, comparison_report(study))
        if folder and not study.stopped_by:
            with writing(folder):  # matplotlib needs a folder for its cache
                for name, make in study_files(study):
                    save(folder / name, make, quietly=True)
            for path in stale_tables(study, folder):
                with writing(path):
                    path.unlink()
            if not failed():
                say(f"wrote the tables, the plots and the runs to {folder}")
    found = any(method.best for method in study.methods.values())
    return DONE if found or study.stopped_by else NO_DESIGN
