"""Hints that are written from the user's own number, and so keep its figure when followed."""

import re
from decimal import Decimal

from mbpd_dsl.language.source import Span
from mbpd_dsl.language.syntax import nodes as s

SUFFIXES = {"k": 3, "K": 3, "M": 6, "MM": 6, "mn": 6, "mio": 6, "Mio": 6, "million": 6, "bn": 9}
_NAMES = {3: "thousands", 6: "millions", 9: "thousands of millions"}
_NUMBER = re.compile(r"(?<![\w.,'’])([0-9]+(?:_[0-9]+)*(?:\.[0-9]+)?|\.[0-9]+) *$")
_END = r"([0-9._]+(?:\s*(?:[^\W\d][\w/^]*|[%％]))?)"
_DASHED = re.compile(rf"{_END}\s*[-–−]\s*{_END}")


def _before(span: Span) -> str:
    return span.source.text[max(0, span.start - 40) : span.start]


def _scaled(span: Span, power: int) -> str:
    """The number just before `span` times a power of ten; empty unless it stands whole."""
    before = _before(span)
    number = _NUMBER.search(before)
    if not number or re.search(
        r"([0-9] |[0-9.][eE][-+−]|[\^/]\s*-?|\*\*\s*)$", before[: number.start()]
    ):
        return ""
    return f"{Decimal(number[1]).scaleb(power).normalize():,f}".replace(",", "_")


def suffix_hint(span: Span, suffix: str) -> str:
    """For the `k` of `300k`, which is at the start of `span`."""
    power = SUFFIXES[suffix]
    mend = f"multiply each figure that it is for by 1e{power}, in brackets with that figure"
    mend = f"write `{scaled}`" if (scaled := _scaled(span, power)) else mend
    return f"if it means {_NAMES[power]}, {mend}"


def operand(node: s.Node) -> str:
    """A value's text, in brackets if a unit after it would not be for all of it."""
    whole = isinstance(node, s.Number | s.Group | s.List | s.PerProduct)
    return node.span.text if whole else f"({node.span.text})"


def range_hint(span: Span) -> str:
    """For a range with a dash, such as `500-6000 L`; empty for any other text."""
    ends = _DASHED.fullmatch(span.text)
    return f"a range has two dots: write `{ends[1]}..{ends[2]}`" if ends else ""


def product_hint(second: Span, mend: str) -> str:
    """For two factors with no `*`. In `B / 2 R`, a `*` alone would take R out of the divisor."""
    hint = f"there is no implied multiplication: write `{mend}`"
    if re.search(r"[/÷∕]\s*(\(.*\)|[\w.^]+)\s*$", _before(second)):
        return f"{hint}, and put brackets around the whole divisor"
    return hint
