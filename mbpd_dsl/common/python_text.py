"""Pieces of Python source. Users' text enters only as a string literal or in a comment."""

import json
import math
import textwrap
from collections.abc import Iterable

from mbpd_dsl.common.text import printable
from mbpd_dsl.common.text import raised as plain_power

WIDTH = 88


def number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return "np.inf" if math.isinf(value) else repr(float(value)).removesuffix(".0")


def string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


def comment(text: str, indent: str = "", margin: str = "") -> str:
    """`text` as comment lines, which no linter or interpreter takes for an instruction."""
    text = printable(text).replace("#", "%")
    first, rest = f"{margin}# ", f"{margin}# {indent}"
    return "\n".join(textwrap.wrap(text, WIDTH, initial_indent=first, subsequent_indent=rest))


def call(head: str, parts: Iterable[str], tail: str = ")", indent: int = 0) -> str:
    """`head`, the parts and `tail`, on one line or filled over several."""
    parts = list(parts)
    line = head + ", ".join(parts) + ("," if len(parts) == 1 and head.endswith(" (") else "") + tail
    if indent + len(line) <= WIDTH:
        return line
    rows = [""]
    for part in parts:
        if rows[-1] and indent + 4 + len(rows[-1]) + len(part) + 1 > WIDTH:
            rows.append("")
        rows[-1] += f"{part}, "
    margin = " " * indent
    return "\n".join([head, *(f"{margin}    {row.rstrip()}" for row in rows), margin + tail])


def total(head: str, terms: Iterable[str]) -> str:
    """In a function, `head` followed by a sum, in brackets after a `*` or where it is long."""
    terms = list(terms) or ["0.0"]
    line = " + ".join(terms)
    line = head + (f"({line})" if len(terms) > 1 and head.endswith("* ") else line)
    if 4 + len(line) <= WIDTH:
        return line
    return f"{head}(\n        " + "\n        + ".join(terms) + "\n    )"


def raised(base: str, power: float) -> str:
    return plain_power(base, power, lambda size: f"**{number(size)}")
