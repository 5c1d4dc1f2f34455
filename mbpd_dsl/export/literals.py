"""Data as Python literals, laid out to fit the line."""

from mbpd_dsl.common import python_text as python


class Code(str):
    """A name of our own making, which is written without quotes."""


def definition(name: str, value: object) -> str:
    """`name = value`: on one line, or with a line for each entry. A long name is not broken."""
    lines = [f"{name} = {_literal(value)}"]
    if _too_long(lines[0]) and isinstance(value, dict):
        lines = [f"{name} = {{", *(f"    {_literal({k: v})[1:-1]}," for k, v in value.items()), "}"]
    elif isinstance(value, list):
        lines = python.statement(f"{name} = {python.joined(map(_literal, value))}").split("\n")
    return "\n".join(line + "  # noqa: E501" * _too_long(line) for line in lines)


def _too_long(line: str) -> bool:
    return len(line.encode()) > python.WIDTH  # no character is wider than its bytes


def _literal(value: object) -> str:
    match value:
        case Code():
            return value
        case str():
            return python.string(value)
        case dict():
            return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
        case tuple():
            return "(" + ", ".join(map(_literal, value)) + ")"
    return python.number(value) if isinstance(value, float) else repr(value)
