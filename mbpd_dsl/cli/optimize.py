"""Find the cheapest design of a plant."""

from argparse import ArgumentParser, Namespace
from functools import partial
from itertools import chain

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import MORE, add_full_argument, check_text_name, print_outcome, save, say
from mbpd_dsl.cli.progress import progress_bar
from mbpd_dsl.cli.search_options import add_method_arguments, method_options
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.common import interrupts
from mbpd_dsl.common.files import check_outputs, check_report_name
from mbpd_dsl.optimizer import optimize


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    add_full_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("-o", "--output", metavar="RESULT.json", help="save the result")
    parser.add_argument(
        "--report",
        action="append",
        default=[],
        metavar="OUT.html",
        help="write a report: a page, or a workbook for OUT.xlsx; may be repeated",
    )
    parser.add_argument(
        "--alternatives", type=int, default=0, metavar="K", help="list the K next-best structures"
    )
    parser.add_argument(
        "--jobs", type=int, metavar="N", help="processes for a long proof (one for each core)"
    )
    add_method_arguments(parser)


def run(args: Namespace) -> int:
    from mbpd_dsl.reports.result.result_tables import result_report, verdict
    from mbpd_dsl.reports.result.summary import result_summary

    options = method_options(args) | {"alternatives": args.alternatives, "jobs": args.jobs}
    plant = load_plant(args)
    check_outputs(plant.origin.inputs, args.output, *map(check_report_name, args.report))
    check_text_name(args.output, "JSON", "for a report, use --report OUT.xlsx or --report OUT.html")
    with interrupts.deferred():
        with progress_bar() as progress:
            result = optimize(plant, **options, progress=progress)
        if result.interrupted and result.status == "unknown":
            raise KeyboardInterrupt  # with nothing to give, an earlier result is not replaced
        if args.output is not None:
            save(args.output, result.to_json)
        summary = chain(result_summary(plant, result), [MORE] if result.design else [])
        print_outcome(args, result.to_json, result_report(plant, result) if args.full else summary)
        if result.design and args.report:
            from mbpd_dsl.reports.result.report_files import document_of, file_content

            document = document_of(plant, result, "result")
            for path in args.report:
                save(path, partial(file_content, document, path))
    if result.design is None and args.json:
        say(*verdict(plant, result))
    if result.design is None and args.report:
        say("there is no design, so no report was written")
    return DONE if result.design else NO_DESIGN
