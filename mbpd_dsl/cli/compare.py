"""Run the GA and the PSO many times, and compare them as the paper does."""

from argparse import ArgumentParser, Namespace

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import print_outcome, say
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_search_arguments, add_worker_arguments, search_settings
from mbpd_dsl.cli.status import BAD_INPUT, DONE, NO_DESIGN
from mbpd_dsl.common import interrupts
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT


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
    from mbpd_dsl.api import compare
    from mbpd_dsl.reports.study.study_tables import study_report

    names = "runs methods seed time_limit polish reference proof_time_limit output jobs scheduler"
    options = {name: getattr(args, name) for name in names.split()}
    settings, plant = search_settings(args), load_plant(args)
    with interrupts.deferred():
        with progress_bar() as progress:
            study = compare(plant, **options, settings=settings, progress=progress, warn=say)
        if study.refutation:
            say("the plant has no design, so no run was made and no table was written")
        if study.interrupted and args.output is not None and not study.unsaved:
            say("the finished runs are saved: repeat the command to go on")
            if study.failures:
                return BAD_INPUT
            raise KeyboardInterrupt
        print_outcome(args, study.to_json, study_report(study))
    if study.failures:
        return BAD_INPUT
    if study.files:
        say(f"wrote the tables, the plots and the runs to {args.output}")
    found = any(method.best for method in study.methods.values())
    return DONE if found or study.interrupted else NO_DESIGN
