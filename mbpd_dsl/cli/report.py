"""Write the design report of a saved result, as a page or a workbook."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.delivery import say, writing
from mbpd_dsl.cli.inputs import add_plant_arguments, overrides, plant_path
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.common.files import check_outputs, read_text
from mbpd_dsl.model.result import Result


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("result", metavar="RESULT.json", help="from optimize -o, or evaluate -o")
    parser.add_argument(
        "-o", "--output", "--report", metavar="OUT.html", help="or OUT.xlsx; by default RESULT.html"
    )


def run(args: Namespace) -> int:
    from mbpd_dsl.analysis.calendar import Calendar
    from mbpd_dsl.analysis.quantities import EvaluatedDesign
    from mbpd_dsl.analysis.stored import result_for
    from mbpd_dsl.api import report
    from mbpd_dsl.reports.result.report_files import check_report_name, plant_of
    from mbpd_dsl.reports.schedule.schedule_tables import overrun_warning

    result = Result.from_json(read_text(args.result), args.result)
    plant = plant_of(result, args.result, plant_path(args.file), overrides(args))
    say(*plant.warnings)
    if result.design is None or result.status == "infeasible":
        say(f"{args.result}: this result has no feasible design to report")
        return NO_DESIGN
    target = str(Path(args.result).with_suffix(".html")) if args.output is None else args.output
    check_outputs((*plant.origin.inputs, args.result), check_report_name(target))
    result = result_for(plant, result, args.result)
    assert result.design
    say(*overrun_warning(Calendar(EvaluatedDesign(plant, result.design))))
    with writing(target):
        report(plant, result, target)
        say(f"wrote {target}")
    return DONE
