"""Find the cheapest design of a plant."""

from argparse import ArgumentParser, Namespace

from mbpd_dsl.cli.common import DONE, NO_DESIGN, add_plant_arguments, check_outputs, load_plant, say
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_search_arguments, search_settings
from mbpd_dsl.files import write_atomically
from mbpd_dsl.optimizer import AUTO_TIME_LIMIT, METHODS, check_options, optimize


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto, the default, runs the GA and the PSO and then the exact proof",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("-o", "--output", metavar="RESULT.json", help="save the result")
    parser.add_argument("--gap", type=float, default=1e-5, help="the relative gap to prove (1e-5)")
    parser.add_argument(
        "--alternatives", type=int, default=0, metavar="K", help="list the K next-best structures"
    )
    parser.add_argument(
        "--polish", action="store_true", help="after ga or pso, re-size the found structure exactly"
    )
    add_search_arguments(
        parser, f"then give the best so far (auto: {AUTO_TIME_LIMIT:g}; else none)"
    )


def run(args: Namespace) -> int:
    settings = search_settings(args)
    check_options(args.method, args.seed, args.time_limit, args.gap, args.alternatives)
    plant = load_plant(args)
    check_outputs(plant, args.output)
    with progress_bar() as progress:
        result = optimize(
            plant,
            method=args.method,
            seed=args.seed,
            settings=settings,
            time_limit=args.time_limit,
            gap=args.gap,
            alternatives=args.alternatives,
            polish=args.polish,
            progress=progress,
        )
    from mbpd_dsl.reports.result_tables import result_report, verdict

    try:  # whichever of the two fails, the other still has the result
        if args.json:
            print(result.to_json(), end="")
            if result.design is None:
                say("\n".join(verdict(plant, result)))
        else:
            from mbpd_dsl.reports.terminal import print_report

            print_report(result_report(plant, result))
    finally:
        if args.output is not None:
            write_atomically(args.output, result.to_json())
            say(f"wrote {args.output}")
    return DONE if result.design else NO_DESIGN
