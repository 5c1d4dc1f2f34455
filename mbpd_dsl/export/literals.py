"""Data as Python literals, laid out to fit the line."""

import unicodedata

from mbpd_dsl import python_text as python

_PIECE = 64
"""The width of the pieces in which a name too long for its line is written."""


def definition(name: str, value: object) -> str:
    return _laid_out(f"{name} = ", value, "")


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _flat(value: object) -> str:
    """A literal on one line."""
    match value:
        case str():
            return python.string(value)
        case dict():
            return "{" + ", ".join(f"{_flat(k)}: {_flat(v)}" for k, v in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(_flat, value)) + "]"
        case tuple():
            return "(" + ", ".join(map(_flat, value)) + ")"
        case float():
            return python.number(value)
    return repr(value)


def _laid_out(head: str, value: object, indent: str, tail: str = "") -> str:
    """`head`, a literal and `tail`: on one line if they fit, else with a line for each part."""
    line = f"{indent}{head}{_flat(value)}{tail}"
    if _width(line) <= python.WIDTH:
        return line
    inner = indent + "    "
    match value:
        case str():
            brackets, rows = "()", [inner + piece for piece in _pieces(value)]
        case dict():
            brackets, rows = "{}", [_entry(k, v, inner) for k, v in value.items()]
        case list() | tuple():
            brackets = "[]" if isinstance(value, list) else "()"
            rows = [_laid_out("", part, inner, ",") for part in value]
        case _:
            return line
    return "\n".join([indent + head + brackets[0], *rows, indent + brackets[1] + tail])


def _entry(key: object, value: object, indent: str) -> str:
    room = f": {_flat(value)}," if isinstance(value, int | float) else ": {"
    *above, last = _laid_out("", key, indent, room).removesuffix(room[2:]).split("\n")
    return "\n".join([*above, _laid_out(last.removeprefix(indent), value, indent, ",")])


def _pieces(text: str) -> list[str]:
    pieces = [""]
    for character in text:
        if _width(python.string(pieces[-1] + character)) > _PIECE:
            pieces.append("")
        pieces[-1] += character
    return [python.string(piece) for piece in pieces]
