"""Text to `Plant`: lark parses, pint converts units, and sympy checks posynomial form."""

from collections.abc import Mapping
from pathlib import Path

from mbpd_dsl.files import PathLike
from mbpd_dsl.language.build import build_plant
from mbpd_dsl.language.source import Source, check_length, read_source
from mbpd_dsl.model.plant import Origin, Plant

Overrides = Mapping[str, str | float]


def load(path: PathLike, overrides: Overrides | None = None) -> Plant:
    """Read and check a `.plant` file. Raises `PlantError` with every fault that it has.

    `overrides` replaces a `let`, `horizon` or `PRODUCT.demand`, as `--set` does.
    """
    source = read_source(Path(path))
    return build_plant(source, Origin(source.name, source.text, _pairs(overrides), (source.name,)))


def loads(text: str, overrides: Overrides | None = None) -> Plant:
    """Like `load`, for the text of a plant."""
    check_length("<plant>", len(text))
    source = Source("<plant>", text)
    return build_plant(source, Origin(source.name, source.text, _pairs(overrides)))


def _pairs(overrides: Overrides | None) -> tuple[tuple[str, str], ...]:
    return tuple((name, str(value)) for name, value in (overrides or {}).items())
