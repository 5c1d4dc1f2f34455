"""Dataclasses to and from JSON, with a clear error at the place where a file is wrong."""

import dataclasses
import json
import math
import types
import typing
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from mbpd_dsl.errors import InputError

T = TypeVar("T")
_OPTIONAL = "batches", "investment", "running_cost", "option", "bought", "reused", "reused_tanks"
_UNSET: list[Any] = [(key, None) for key in _OPTIONAL]
_UNSET += [(key, ()) for key in ("other_options", "unknown", "unknown_slopes")]
_UNSET += [("choices", {}), ("rejected", 0)]
_KINDS = {str: "text", bool: "true or false", int: "a whole number", float: "a finite number"}


def plain(value: Any) -> dict[str, Any]:
    """A dataclass as nested dicts. The keys that earlier files lack are left out if unset."""
    return dataclasses.asdict(
        value, dict_factory=lambda pairs: dict(p for p in pairs if p not in _UNSET)
    )


def dumps(value: Any, depth: int = 2, margin: str = "") -> str:
    """Strict JSON in ASCII, with a line for each entry of the first `depth` levels."""
    inner = margin + "  "
    if depth and isinstance(value, dict) and value:
        rows = [f"{inner}{json.dumps(k)}: {dumps(v, depth - 1, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{margin}}}"
    if depth and isinstance(value, list | tuple) and value and isinstance(value[0], dict):
        rows = [inner + dumps(v, depth - 1, inner) for v in value]
        return "[\n" + ",\n".join(rows) + f"\n{margin}]"
    return json.dumps(_finite(value), default=repr)


def _finite(value: Any) -> Any:
    """JSON has no infinity and no NaN: they become null. numpy's numbers become Python's."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def parse_object(text: str, name: str) -> dict[str, Any]:
    """A JSON object. `name` is that of its file."""

    def no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise ValueError(f"the key {json.dumps(key)} is given twice")
            found[key] = value
        return found

    try:
        data = json.loads(text.lstrip("\ufeff"), object_pairs_hook=no_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}:{error.lineno}:{error.colno}: this is not JSON: {error.msg}"
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}:1:1: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{name}:1:1: expected a JSON object, in braces")
    return data


def convert(kind: type[T], value: Any, place: str) -> T:
    """Parsed JSON as `kind`. Keys that a dataclass does not have are passed over."""
    return _convert(kind, value, place)


def _convert(kind: Any, value: Any, place: str) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        if value is None and types.NoneType in arguments:
            return None
        is_second = isinstance(value, dict) and typing.get_origin(arguments[1]) is Mapping
        return _convert(arguments[is_second], value, place)
    if origin is Literal:
        return _expect(value in arguments, value, place, "one of " + ", ".join(arguments))
    if origin is tuple:
        _expect(isinstance(value, list), value, place, "a list")
        return tuple(_convert(arguments[0], v, f"{place}[{k}]") for k, v in enumerate(value))
    if origin is Mapping or dataclasses.is_dataclass(kind):
        _expect(isinstance(value, dict), value, place, "an object, in braces")
        if origin is Mapping:
            return {k: _convert(arguments[1], v, _within(place, k)) for k, v in value.items()}
        return _dataclass(kind, value, place)
    if kind is Any:
        return value
    if kind in (int, float):
        finite = type(value) in (int, float) and abs(value) < 1e308
        good = finite and (kind is float or value % 1 == 0)
        return kind(_expect(good, value, place, _KINDS[kind]))
    return _expect(isinstance(value, kind), value, place, _KINDS[kind])


def _dataclass(kind: Any, value: dict[str, Any], place: str) -> Any:
    found = {}
    for field in dataclasses.fields(kind):
        if field.name in value:
            found[field.name] = _convert(field.type, value[field.name], _within(place, field.name))
        elif field.default is field.default_factory is dataclasses.MISSING:
            raise InputError(f"{_within(place, field.name)} is missing")
    return kind(**found)


def _within(place: str, key: str) -> str:
    return f"{place} {key}" if place.endswith(":") else f"{place}.{key}"


def _expect(good: bool, value: Any, place: str, wanted: str) -> Any:
    if not good:
        raise InputError(f"{place} must be {wanted}; it is {json.dumps(value)[:60]}")
    return value
