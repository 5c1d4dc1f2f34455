"""Check a plant, and show what is free and each formula in its normal form."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant, plant_path, read_plant
from mbpd_dsl.cli.status import BAD_INPUT, DONE
from mbpd_dsl.errors import PlantError


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--json", action="store_true", help="print errors and warnings for an editor"
    )


def run(args: Namespace) -> int:
    if args.json:
        return _for_editor(args)
    plant = load_plant(args)
    from mbpd_dsl.reports.plant.plant_tables import plant_report
    from mbpd_dsl.reports.render.terminal import print_report

    print_report(plant_report(plant))
    return DONE


def _for_editor(args: Namespace) -> int:
    from mbpd_dsl.model import json_form

    file = plant_path(args.file)
    try:
        good, diagnostics = True, read_plant(args).warnings
    except PlantError as error:
        good, diagnostics = False, error.diagnostics
    data = {"file": file, "ok": good, "diagnostics": [asdict(d) for d in diagnostics]}
    print(json_form.dumps(data, 3))
    return DONE if good else BAD_INPUT
