"""Pieces of Python source. Users' text enters only as a string literal or in a comment."""

import json
import math
import re
import textwrap
from collections.abc import Iterable
from itertools import pairwise

from mbpd_dsl.common.text import printable
from mbpd_dsl.common.text import raised as plain_power

WIDTH = 88

_PROSE = re.compile(r"""(?s)"{3}.*?"{3}|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#[^\n]*""")
_NAME = re.compile(r"(\.?)([^\s!-/:-@\[-^`{-~]++)(=(?!=))?")  # in any script
_BREAKS = (r" (?=for |if )", r"(?<=,) ", r" (?=[+-] )", r" (?=[*/] )")


def number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    assert not math.isnan(value), "a figure that depends on a choice is no number"
    return "np.inf" if math.isinf(value) else repr(float(value)).removesuffix(".0")


def string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


def comment(text: str, indent: str = "", margin: str = "") -> str:
    """`text` as comment lines, which no linter or interpreter takes for an instruction."""
    first, rest = f"{margin}# ", f"{margin}# {indent}"
    lines = textwrap.wrap(inert(text), WIDTH, initial_indent=first, subsequent_indent=rest)
    return "\n".join(lines)


def inert(text: str) -> str:
    """`text` as it may stand in a comment: on one line, and starting no other comment."""
    return printable(text).replace("#", "%")


def names_in(code: str) -> set[str]:
    """The variables and functions that `code` names: no attribute, keyword argument or prose."""
    found = _NAME.findall(_PROSE.sub(" ", code))
    return {name for dot, name, equals in found if not (dot or equals)}


def statement(code: str, margin: str = "") -> str:
    """Break a statement of one line over several, where it is too long."""
    head, value = re.split(r"(?<=^return) |(?<= =) |^(?!return |\S+ = )", code, maxsplit=1)
    outline = _outline(value)
    needs_brackets = " + " in outline or len(margin + head + outline.replace("\0", "")) > WIDTH - 20
    if head and needs_brackets and len(margin + code) > WIDTH:
        code = f"{head} ({value})"
    return _broken(code, margin)


def _outline(code: str) -> str:
    """`code` with its strings blanked, and a null for each character within brackets."""
    depth, outline = 0, []
    for character in _PROSE.sub(lambda text: "_" * len(text[0]), code):
        depth -= character in ")]}"
        outline.append("\0" if depth else character)
        depth += character in "([{"
    return "".join(outline)


def _broken(code: str, margin: str) -> str:
    """Break a long line within its widest brackets."""
    if len(margin + code) <= WIDTH or not (groups := [*re.finditer("\0+", _outline(code))]):
        return margin + code
    start, end = max(groups, key=lambda group: len(group[0])).span()
    inner = _rows(code[start:end], margin + "    ")
    return "\n".join([margin + code[:start], inner, margin + code[end:]])


def _rows(code: str, margin: str) -> str:
    """Break what stands within brackets at its loosest joints. Short parts share their lines."""
    outline = _outline(code) if len(margin + code) > WIDTH else ""
    if not (gaps := next((own for at in _BREAKS if (own := [*re.finditer(at, outline)])), [])):
        return _broken(code, margin)
    cuts = [-1, *(gap.start() for gap in gaps), len(code)]
    parts = [code[before + 1 : after] for before, after in pairwise(cuts)]
    rows, are_short = parts[:1], max(map(len, parts)) < 26
    for part in parts[1:]:
        if are_short and len(f"{margin}{rows[-1]} {part}") <= WIDTH:
            rows[-1] += f" {part}"
        else:
            rows.append(part)
    return "\n".join(_rows(row, margin) for row in rows)


def joined(parts: Iterable[str], brackets: str = "[]") -> str:
    """The parts as a list, or between other `brackets`."""
    return brackets[0] + ", ".join(parts) + brackets[1]


def total(terms: Iterable[str], bracketed: bool = False) -> str:
    """The sum of the terms. If `bracketed`, it may stand in a product."""
    terms = list(terms) or ["0.0"]
    return f"({' + '.join(terms)})" if bracketed and len(terms) > 1 else " + ".join(terms)


def raised(base: str, power: float) -> str:
    return plain_power(base, power, lambda size: f"**{number(size)}")
