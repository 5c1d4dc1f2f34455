"""Write a plant as a MINLP for Pyomo or GAMS."""

import sys
from argparse import ArgumentParser, Namespace

from mbpd_dsl.cli.inputs import add_plant_arguments, load_plant
from mbpd_dsl.cli.outputs import check_text_name, say
from mbpd_dsl.cli.status import DONE


def add_arguments(parser: ArgumentParser) -> None:
    add_plant_arguments(parser)
    parser.add_argument(
        "--format", choices=("pyomo", "gams"), help="gams for MODEL.gms, and else pyomo"
    )
    parser.add_argument("-o", "--output", metavar="MODEL", help="by default, standard output")


def run(args: Namespace) -> int:
    plant = load_plant(args)
    check_text_name(args.output, "a model's text")
    from mbpd_dsl.api import export

    text = export(plant, args.format, args.output)
    if args.output is None:
        sys.stdout.buffer.write(text.encode())  # a model is UTF-8, whatever the console is
    else:
        say(f"wrote {args.output}")
    return DONE
