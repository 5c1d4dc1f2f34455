"""Reads `fill`: the share of a vessel or a tank that a batch may take."""

import re

from mbpd_dsl.language.blocks import BlockReader
from mbpd_dsl.language.formulas.definitions import has_table
from mbpd_dsl.language.formulas.shares import in_percent
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import range_hint
from mbpd_dsl.language.units import PERCENT_SIGNS
from mbpd_dsl.language.values import FILL_EXAMPLE
from mbpd_dsl.model.decisions import monomials
from mbpd_dsl.model.plant import Fill

_DASHED = re.compile(r"([0-9]*\.?[0-9]+)\s*[%％]?\s*[-−–]\s*([0-9]*\.?[0-9]+)\s*[%％]?")
_SUSPECT = 0.01  # as `0.85 %` is


def read_fill(block: BlockReader, node: s.Node) -> Fill:
    values, what = block.values, block.what("fill")
    node = values.scope.follow(node)  # a fault in a `let` is reported once, at the `let`
    if has_table(node, values.scope.definitions):
        raise Fault(node.span, f"{what} is the same for all products", FILL_EXAMPLE)
    if _is_dashed(node.span.text):
        raise Fault(node.span, f"{what} has a range, with two dots", range_hint(node.span))
    if isinstance(node, s.List):
        raise Fault(node.span, f"{what} has a range, not a list", FILL_EXAMPLE)
    ends = low, high = values.shares(node, what)
    fill = Fill(low or 0.0, 1.0 if high is None else high)
    if max(fill) > 1:
        meant = [end / 100 if end and end >= 1 else end for end in ends]
        if low and high:
            meant.sort(key=lambda end: end or 0)
        is_bare = not node.span.text.endswith(PERCENT_SIGNS) and max(fill) <= 100
        hint = f"for a percentage, write `{_written(*meant)}`" if is_bare else FILL_EXAMPLE
        raise Fault(node.span, f"{what} must be within 0..100 %", hint)
    if fill.least > fill.greatest:
        hint = f"put the smaller end first: `{_written(high, low)}`"
        raise Fault(node.span, f"the range for {what} is reversed", hint)
    if not fill.greatest:
        raise Fault(node.span, f"{what} must be above 0", "leave the key out to set no limit")
    if block.block.kind == "tank" and fill.least:
        hint = f"a tank runs empty between batches: write `{in_percent(fill.greatest)}`"
        raise Fault(node.span, f"{what} can only have an upper end", hint)
    if any(end and end < _SUSPECT for end in ends):
        meant = [end * 100 if end and end <= _SUSPECT else end for end in ends]
        hint = f"if `{_written(*meant)}` is meant, write that"
        block.faults.warn(node.span, f"{what} is read as {_written(*ends)}", hint)
    if fill.least and any(len(monomials(each)) > 1 for each in block["factor"] or ()):
        message = f"under a least fill, {block.what('factor')} must be a single term"
        hint = "a sum of choices could not be held above the fill; keep only the greatest fill"
        raise Fault(block.nodes["factor"].span, message, hint)
    return fill


def _is_dashed(text: str) -> bool:
    """Whether a dash is meant as a range, as in `30-85 %`, but not in `100 % - 15 %`."""
    ends = _DASHED.fullmatch(text)
    return bool(ends and float(ends[1]) < float(ends[2]))


def _written(low: float | None, high: float | None) -> str:
    if low is None:
        return in_percent(high or 0)
    return f"{100 * low:.12g}.." + (" %" if high is None else in_percent(high))
