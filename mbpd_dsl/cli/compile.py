"""Write a plant's evaluator, a readable numpy module."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import check_text_name, save
from mbpd_dsl.cli.status import DONE
from mbpd_dsl.common.files import check_outputs
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="MODULE.py", help="by default FILE_evaluator.py, in this folder"
    )


def run(args: Namespace) -> int:
    plant = load_plant(args)
    from mbpd_dsl.compiler.generate import FIRST_LINE, generate

    stem = Identifiers().claim(Path(plant.origin.file).stem, "plant")
    target = f"{stem}_evaluator.py" if args.output is None else args.output
    check_outputs(plant.origin.inputs, target)
    check_text_name(target, "a Python module")
    unasked = args.output is None and Path(target).is_file()
    if unasked and not Path(target).read_bytes().startswith(FIRST_LINE.encode()):
        raise InputError(f"{target}: mbpd-dsl did not write this file; choose a name with -o")
    save(target, lambda: generate(plant))
    return DONE
