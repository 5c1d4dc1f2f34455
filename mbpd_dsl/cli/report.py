"""Write the design report of a saved result, as a page or a workbook."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.common import (
    REPORT_SUFFIXES,
    add_plant_arguments,
    check_outputs,
    load_plant,
    load_quietly,
    read_json,
)
from mbpd_dsl.cli.delivery import save, say
from mbpd_dsl.cli.status import DONE, NO_DESIGN
from mbpd_dsl.errors import InputError, PlantError
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument("result", metavar="RESULT.json", help="from optimize -o, or evaluate -o")
    parser.add_argument(
        "-o", "--output", "--report", metavar="OUT.html", help="or OUT.xlsx; by default RESULT.html"
    )


def run(args: Namespace) -> int:
    from mbpd_dsl.analysis.stored import check_plant_name, result_for

    result = Result.from_json(read_json(args.result), args.result)
    try:
        plant = load_plant(args, result.overrides)
    except PlantError:
        if result.overrides:  # they may be another plant's, and that is the error to give
            check_plant_name(load_quietly(args), result.plant, args.result)
        raise
    check_plant_name(plant, result.plant, args.result)
    if result.design is None or result.status == "infeasible":
        say(f"{args.result}: this result has no feasible design to report")
        return NO_DESIGN
    target = str(Path(args.result).with_suffix(".html")) if args.output is None else args.output
    check_outputs(plant, check_report_name(target), inputs=(args.result,))
    write_reports(plant, result_for(plant, result, args.result), target)
    return DONE


def check_report_name(path: str) -> str:
    if Path(path).suffix.lower() not in REPORT_SUFFIXES:
        raise InputError(f"{path}: a report's name ends in .html or .xlsx")
    return path


def write_reports(plant: Plant, result: Result, *paths: str) -> None:
    from mbpd_dsl.optimizer import with_sensitivities
    from mbpd_dsl.reports.document import Document

    document = Document(plant, with_sensitivities(plant, result))
    for path in paths:
        save(path, document.workbook if path.lower().endswith(".xlsx") else document.page)
