"""Text to syntax tree. After a syntax error the parser starts again, to find the next one."""

import functools
import re
from collections.abc import Iterator
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput
from lark.lark import PostLex

from mbpd_dsl.language import syntax
from mbpd_dsl.language.layout import Layout
from mbpd_dsl.language.slips import ambiguous_numbers, explain
from mbpd_dsl.language.source import Fault, Faults, Source
from mbpd_dsl.language.tree import build_tree
from mbpd_dsl.resources import resource

_STATEMENT = re.compile(r"^[^\S\n]*(plant|product|stage|tank|let|law)[^\S\n]+[^=\s]", re.I | re.M)


class _AlwaysLexLineEnds(PostLex):
    """Lets a line end be read anywhere. `Layout` decides whether it counts."""

    always_accept = ("_END",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


@functools.cache
def _lark() -> Lark:
    # No `cache=True`: it unpickles a file from the shared temporary folder.
    grammar = resource("grammar", "plant.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["start", "values"], postlex=_AlwaysLexLineEnds())


def parse(source: Source) -> tuple[syntax.Statement, ...]:
    """The statements of a file. Raises `PlantError` with its syntax errors."""
    faults = Faults()
    text = source.text + "\n"
    tree = None
    while tree is None:
        layout = Layout(source, text)
        try:
            tree = _run(layout, "start")
        except Fault as fault:
            faults.add(fault)
            if (text := _without_fault(layout, fault)) == layout.text:
                faults.raise_any()
        for slip in ambiguous_numbers(layout):
            faults.add(slip)
    faults.raise_any()
    return build_tree(source, tree)


def parse_value(source: Source) -> syntax.Node:
    """One value, as `--set` gives it. Raises `Fault`."""
    layout = Layout(source, source.text)
    tree = _run(layout, "values")
    for slip in ambiguous_numbers(layout):
        raise slip
    return build_tree(source, tree)


def tokens(source: Source) -> list[Token]:
    """The tokens that the parser reads in a good file: no comments, and no idle line ends."""
    parse(source)
    layout = Layout(source, source.text + "\n")
    _run(layout, "start")
    return layout.seen


def _run(layout: Layout, start: str) -> Tree[Token]:
    parser: Any = _lark().parse_interactive(layout.text, start=start)
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            if layout.keeps(token):
                parser.feed_token(token)
                layout.record(token)
        return parser.feed_eof()
    except UnexpectedInput as error:
        raise explain(layout, error, parser.accepts()) from None


def _without_fault(layout: Layout, fault: Fault) -> str:
    """The text with the faulty part blanked, so that every other place stays where it is.

    That part is the line, if it stands alone in a block; else the whole statement.
    """
    text = layout.text
    place = max(fault.span.start, (layout.seen[-1].start_pos or 0) if layout.seen else 0)
    starts = [0, *(match.start() for match in _STATEMENT.finditer(text)), len(text)]
    place = min(place, len(text) - 1)
    first = max(start for start in starts if start <= place)
    start, end = text.rfind("\n", 0, place) + 1, text.index("\n", place)
    line = text[start:end]
    balanced = all(line.count(a) == line.count(b) for a, b in ("{}", "()", "[]"))
    alone = start > first and start <= fault.span.start and "=" in line and balanced
    if not alone:
        start, end = first, min(start for start in starts if start > place)
    blank = re.sub(r"[^\n]", " ", text[:end])
    return blank[:first] + text[first:start] + blank[start:] + text[end:]
