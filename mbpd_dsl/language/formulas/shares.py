"""Keeps a percentage from standing for a figure.

`%` is worth 0.01, so `6000 h - 10 %` would come to 5999.9 h. A percentage may multiply anything,
but it adds only to shares, and is no mass, time, size, count or cost by itself.
"""

import re
from collections.abc import Sequence

from mbpd_dsl.language.formulas.algebra import Formula
from mbpd_dsl.language.source import Fault, Span
from mbpd_dsl.language.syntax import nodes as s

_TO_ADD = "to add or take off a share of a figure, multiply the figure, as in `* (1 + 10 %)`"


def is_percentage(node: s.Node | None) -> bool:
    """Whether it is written with `%` at its end, as `85 %` and `(a + b) %` are."""
    return isinstance(node, s.Quantity) and node.unit.text == "%"


def in_percent(share: float) -> str:
    return f"{100 * share:.12g} %"


def check_sum(nodes: Sequence[s.Node], parts: Sequence[Formula]) -> None:
    """Refuse a percentage beside any term but another, or a plain number of at most 1."""
    shares = [(node, part) for node, part in zip(nodes, parts, strict=True) if part.is_share]
    figures = [part for part in parts if not part.is_share]
    if not shares or all(x.is_number and not x.is_money and abs(x.plain) <= 1 for x in figures):
        return
    fault = added_share(nodes, *shares[0])
    if all(x.is_number and not x.is_money and x.plain < 10 for x in figures):
        fault.hint += "; to add two shares, write both with `%`"
    raise fault


def added_share(terms: Sequence[s.Node], node: s.Node, share: Formula) -> Fault:
    """The fault of a percentage among the terms of a sum. It is meant for all those before it."""
    hint = _TO_ADD
    if share.is_number and share.plain > -1:
        change, is_less = float(share.plain), isinstance(node, s.Negation)
        factor = f"* {in_percent(1 + change)}"
        if any(isinstance(part, s.Name | s.Call | s.PerProduct) for part in s.walk(node)):
            factor = f"* (1 {'' if is_less else '+ '}{node.span.one_line})"  # it may vary
        if (count := terms.index(node)) > 1:
            factor = f"({terms[0].span.to(terms[count - 1].span).one_line}) {factor}"
        verb = "take off" if change < 0 else "add"
        hint = f"to {verb} {in_percent(abs(change))}, multiply: `{factor}`"
    return Fault(node.span, "a percentage cannot be added to a figure, or taken from it", hint)


def refuse_none(formula: Formula, what: str, span: Span, hint: str = "give a number") -> None:
    if formula.absent:
        raise Fault(span, f"{what} cannot be `none`", hint)


def refuse_money(formula: Formula, what: str, span: Span) -> None:
    if formula.is_money:
        raise Fault(span, f"{what} cannot be a sum of money", "a currency belongs in a cost")


def refuse_share(formula: Formula, what: str, span: Span) -> None:
    if formula.is_share:
        hint = f"for that share of a figure, write the figure and then `* {span.one_line}`"
        is_signed = span.source.text[: span.start].rstrip().endswith("+")
        if is_signed or re.search(r"(?<!\d[eE])[-+−–]|\.\.|^\[", span.text):  # or no one share
            hint = f"write the figure too; {_TO_ADD}"
        raise Fault(span, f"{what} cannot be a percentage alone", hint)
