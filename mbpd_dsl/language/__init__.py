"""Text to `Plant`: lark parses, pint converts units, and sympy checks posynomial form."""

from collections.abc import Mapping
from pathlib import Path

from mbpd_dsl.files import PathLike
from mbpd_dsl.language.build import PlantBuilder
from mbpd_dsl.language.source import Source, check_length, read_source
from mbpd_dsl.model.plant import Plant

Overrides = Mapping[str, str | float]


def load(path: PathLike, overrides: Overrides | None = None) -> Plant:
    """Read and check a `.plant` file. Raises `PlantError` with every fault that it has.

    `overrides` replaces a `let`, or a key such as `horizon` or `PRODUCT.demand`, as `--set` does.
    """
    return PlantBuilder(read_source(Path(path)), overrides or {}, is_file=True).plant()


def loads(text: str, overrides: Overrides | None = None) -> Plant:
    """Like `load`, for the text of a plant."""
    check_length("<plant>", len(text))
    return PlantBuilder(Source("<plant>", text), overrides or {}, is_file=False).plant()
