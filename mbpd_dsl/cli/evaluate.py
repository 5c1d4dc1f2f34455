"""Rate given equipment: its best batches, cost, hours, spare capacity and bottlenecks."""

from argparse import ArgumentParser, Namespace
from itertools import chain

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import MORE, add_full_argument, check_text_name, print_outcome, save, say
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.common import interrupts
from mbpd_dsl.common.files import check_outputs


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("design", metavar="DESIGN.json", help="a result, or its stages and tanks")
    add_full_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the rating as JSON")
    parser.add_argument("-o", "--output", metavar="RATING.json", help="save the rating")


def run(args: Namespace) -> int:
    plant = load_plant(args)
    check_outputs((*plant.origin.inputs, args.design), args.output)
    check_text_name(args.output, "JSON", "save RATING.json, and give that to `mbpd-dsl report`")
    from mbpd_dsl.api import evaluate
    from mbpd_dsl.reports.result.rating_tables import rating_report

    rating = evaluate(plant, args.design)
    say(*rating.warnings)
    with interrupts.deferred():
        if args.output is not None:
            save(args.output, rating.to_json)
        more = [MORE] if rating.design and not args.full else []
        print_outcome(args, rating.to_json, chain(rating_report(rating, args.full), more))
    return DONE if rating.feasible else NO_DESIGN
