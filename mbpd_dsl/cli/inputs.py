"""What a command reads: the plant that its arguments name."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from mbpd_dsl.cli.outputs import say
from mbpd_dsl.common.text import setting_parts
from mbpd_dsl.errors import InputError
from mbpd_dsl.model.plant import Plant


def add_plant_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="the plant; by default this folder's one .plant file",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="replace a let, a choice or any key but currency; a key follows the names of its "
        "blocks, as in PRODUCT.KEY, STAGE.ITEM.KEY or STAGE.tank.KEY; may be repeated",
    )


def plant_path(file: str | None) -> str:
    """FILE, or else the one `.plant` file in the current folder."""
    if file is not None:
        return file
    found = sorted(p.name for p in Path().iterdir() if p.suffix.lower() == ".plant" and p.is_file())
    if not found:
        raise InputError("this folder has no .plant file: name one, or start with `mbpd-dsl init`")
    if len(found) > 1:
        raise InputError(f"this folder has several .plant files, so name one: {', '.join(found)}")
    return found[0]


def overrides(args: Namespace) -> dict[str, str]:
    found: dict[str, str] = {}
    for setting in args.set:
        name, value = setting_parts(setting)
        if not (name and "=" in setting):
            raise InputError(f"--set {setting}: write NAME=VALUE, as in --set horizon=7000")
        if name in found:
            raise InputError(f"--set {name} is given twice")
        found[name] = value
    return found


def read_plant(args: Namespace) -> Plant:
    """The plant that the arguments name. Unlike `load`, it gives no Python warnings."""
    from mbpd_dsl.language.build import PlantBuilder

    given = overrides(args)
    return PlantBuilder.of_file(Path(plant_path(args.file)), given).plant()


def load_plant(args: Namespace) -> Plant:
    """Read the plant, and show its warnings."""
    plant = read_plant(args)
    say(*plant.warnings)
    return plant
