"""Text to `Plant`: lark parses, pint converts units, and sympy checks posynomial form."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from mbpd_dsl.common.files import PathLike
from mbpd_dsl.errors import InputError, expect
from mbpd_dsl.language.build import PlantBuilder
from mbpd_dsl.language.settings.python_values import Overrides, as_settings
from mbpd_dsl.language.source import Source, check_length
from mbpd_dsl.model.plant import Plant


def load(path: PathLike, overrides: Overrides | None = None) -> Plant:
    """Read and check a `.plant` file. Raises `PlantError` with every fault that it has.

    `overrides` replaces a `let`, or a key such as `horizon` or `PRODUCT.demand`, as `--set` does.
    A value is text in the language, a number in the default unit, a list, or a dict by product.
    A doubt about an override is a Python warning, as well as one of the plant's `warnings`.
    """
    expect("path", path, str | os.PathLike, "the name of a file")
    if isinstance(path, str) and "\n" in path:
        raise InputError("`load` takes the name of a file; for the text of a plant, use `loads`")
    return _warned(PlantBuilder.of_file(Path(path), as_settings(overrides)).plant())


def loads(
    text: str, overrides: Overrides | None = None, *, folder: PathLike | None = None
) -> Plant:
    """Read and check the text of a plant. `row(...)` reads its spreadsheets in `folder`."""
    expect("text", text, str, "the text of a plant; for a file, use `load`")
    check_length("<plant>", len(text))
    if folder is not None and not Path(folder).is_dir():
        raise InputError(f"{folder}: there is no such folder")
    place = None if folder is None else Path(folder)
    return _warned(PlantBuilder(Source("<plant>", text), as_settings(overrides), place).plant())


def _warned(plant: Plant) -> Plant:
    """Give each doubt about an override as a Python warning: 330 for `300 t` is 330 kg."""
    for warning in (each for each in plant.warnings if each.file.startswith("--set")):
        warnings.warn(str(warning), stacklevel=3)
    return plant


def with_settings(plant: Plant, settings: Mapping[str, str]) -> Plant:
    """Build a plant again from its text, with these overrides in place of its own."""
    origin = plant.origin
    folder = None if origin.folder is None else Path(origin.folder)
    built = PlantBuilder(Source(origin.file, origin.text), settings, folder).plant()
    inputs = tuple(dict.fromkeys((*origin.inputs, *built.origin.inputs)))
    return replace(built, origin=replace(built.origin, inputs=inputs))


def check_unchanged(plant: Plant) -> None:
    """Refuse a plant that has changed since it was read, which `with_settings` would undo."""
    own = dict(plant.origin.overrides)
    if not plant.origin.text or with_settings(plant, own).fingerprint != plant.fingerprint:
        raise InputError(
            f"{plant.origin.file}: this plant, or a spreadsheet that it reads, has been changed "
            "since it was loaded; load it again, with overrides for the changes"
        )
