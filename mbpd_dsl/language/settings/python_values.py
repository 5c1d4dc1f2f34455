"""Writes overrides from Python as the text that `--set` would be given."""

from collections.abc import Mapping
from typing import Any

from mbpd_dsl.errors import InputError, expect

Overrides = Mapping[str, Any]


def as_settings(overrides: Overrides | None) -> dict[str, str]:
    if overrides is None or (isinstance(overrides, list | tuple) and not overrides):
        return {}
    if not hasattr(overrides, "items"):  # a row of a DataFrame will do
        expect("overrides", overrides, Mapping, 'a dict, such as {"horizon": 7000}')
    return {str(name): _written(str(name), value) for name, value in overrides.items()}


def is_list(name: str, value: Any) -> bool:
    """Whether it is a list, an array or the like. A pair is refused: it may mean a range."""
    if isinstance(value, tuple) and len(value) == 2:
        low, high = value
        raise InputError(
            f"{name}: ({low}, {high}) can be read in two ways; "
            f'write "{low}..{high}" for a range, or [{low}, {high}] for two values'
        )
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _written(name: str, value: Any) -> str:
    """A value as a plant writes it. `str` gives each kind of number its shortest digits."""
    if hasattr(value, "items"):
        cells = (f"{_quoted(str(key))}: {_written(name, each)}" for key, each in value.items())
        return f"{{ {', '.join(cells)} }}"
    if is_list(name, value):
        return f"[{', '.join(_written(name, each) for each in value)}]"
    if isinstance(value, str):
        return str(value)
    if str(value) in ("inf", "-inf", "nan"):
        raise InputError(f"{name} must be a finite number; it is {value}")
    return {"True": "yes", "False": "no"}.get(str(value), str(value))


def _quoted(name: str) -> str:
    return f"'{name}'" if '"' in name else f'"{name}"'
