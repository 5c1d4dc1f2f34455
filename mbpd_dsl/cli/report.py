"""Write the design report of a saved result, as a page or a workbook."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.inputs import add_plant_arguments, overrides, plant_path
from mbpd_dsl.cli.outputs import save, say
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.common.files import check_outputs, check_report_name, read_text
from mbpd_dsl.model.result import Result


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("result", metavar="RESULT.json", help="from optimize -o, or evaluate -o")
    parser.add_argument(
        "-o", "--output", "--report", metavar="OUT.html", help="or OUT.xlsx; by default RESULT.html"
    )


def run(args: Namespace) -> int:
    from mbpd_dsl.analysis.stored import check_plant_name
    from mbpd_dsl.language.build import PlantBuilder
    from mbpd_dsl.language.settings.overrides import overlaid
    from mbpd_dsl.reports.result.report_files import document_of, file_content
    from mbpd_dsl.reports.schedule.schedule_tables import overrun_warning

    result = Result.from_json(read_text(args.result), args.result)
    file = Path(plant_path(args.file))
    builder = PlantBuilder.of_file(file, overlaid(result.overrides, overrides(args)))
    check_plant_name(builder.outline, result.plant, args.result)  # another's overrides may not fit
    plant = builder.plant()
    say(*plant.warnings)
    if result.design is None or result.status == "infeasible":
        say(f"{args.result}: this result has no feasible design to report")
        return NO_DESIGN
    target = str(Path(args.result).with_suffix(".html")) if args.output is None else args.output
    check_outputs((*plant.origin.inputs, args.result), check_report_name(target))
    document = document_of(plant, result, args.result)
    say(*overrun_warning(document.calendar))
    save(target, lambda: file_content(document, target))
    return DONE
