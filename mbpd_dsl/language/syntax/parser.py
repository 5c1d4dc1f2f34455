"""Parses text into a syntax tree. After a syntax error it starts again, to find the next."""

import functools
import re
from collections.abc import Iterator
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput
from lark.lark import PostLex

from mbpd_dsl.common.encoding import misreading
from mbpd_dsl.common.resources import resource
from mbpd_dsl.language.source import Fault, Faults, Source
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.error_messages import STATEMENTS, syntax_fault
from mbpd_dsl.language.syntax.number_hints import ambiguous_numbers
from mbpd_dsl.language.syntax.token_stream import TokenStream
from mbpd_dsl.language.syntax.transformer import TreeBuilder

_STATEMENT = re.compile(rf"^[^\S\n]*({'|'.join(STATEMENTS)})[^\S\n]+[^=\s]", re.I | re.M)


class _AlwaysLexLineEnds(PostLex):
    """Lets a line end be read anywhere. `TokenStream` decides whether it counts."""

    always_accept = ("_END",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


@functools.cache
def _lark() -> Lark:
    # No `cache=True`: it unpickles a file from the shared temporary folder.
    grammar = resource("grammar", "plant.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["start", "values"], postlex=_AlwaysLexLineEnds())


def parse(source: Source, faults: Faults) -> tuple[s.Statement, ...]:
    """The statements of a file, without the parts that have the syntax errors put in `faults`."""
    if source.garbled:
        faults.warn(source.garbled, misreading(source.garbled.text))
    tree, stream = _read(source, faults)
    return TreeBuilder(stream).transform(tree)


def _read(source: Source, faults: Faults) -> tuple[Tree[Token], TokenStream]:
    text = source.text + "\n"
    done = 0  # the statements before this offset are good, and need no second look
    while True:
        stream = TokenStream(source, _blanked(text, 0, done))
        tree = None
        try:
            tree = _run(stream, "start")
        except Fault as fault:
            faults.add(fault)
            done, start, end = _faulty_part(stream, fault)
            if not text[start:end].strip():
                faults.raise_any()
            text = _blanked(text, start, end)
            faults.after_syntax_errors = True
        for slip in ambiguous_numbers(stream):
            faults.add(slip)
            faults.after_syntax_errors = True
        if tree and not done:
            return tree, stream
        done = 0 if tree else done


def parse_value(source: Source) -> s.Node:
    """One value, as `--set` gives it. Raises `Fault`."""
    stream = TokenStream(source, source.text)
    tree = _run(stream, "values")
    for slip in ambiguous_numbers(stream):
        raise slip
    return TreeBuilder(stream).transform(tree)


def tokens(source: Source) -> list[Token]:
    """The tokens that the parser reads in a good file: no comments, and no idle line ends."""
    faults = Faults()
    _, stream = _read(source, faults)
    faults.raise_any()
    return stream.seen


def _run(stream: TokenStream, start: str) -> Tree[Token]:
    parser: Any = _lark().parse_interactive(stream.text, start=start)
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            if stream.keeps(token):
                parser.feed_token(token)
                stream.record(token)
        return parser.feed_eof()
    except UnexpectedInput as error:
        raise syntax_fault(stream, error, parser.accepts()) from None


def _blanked(text: str, start: int, end: int) -> str:
    """The text with spaces for a part of it, so that every other place stays where it is."""
    return text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]


def _faulty_part(stream: TokenStream, fault: Fault) -> tuple[int, int, int]:
    """Where the faulty statement starts, and the part to leave out.

    That part is the line, if it stands alone in a block; else the whole statement.
    """
    text = stream.text
    place = max(fault.span.start, (stream.seen[-1].start_pos or 0) if stream.seen else 0)
    starts = [0, *(match.start() for match in _STATEMENT.finditer(text)), len(text)]
    place = min(place, len(text) - 1)
    first = max(start for start in starts if start <= place)
    start, end = text.rfind("\n", 0, place) + 1, text.index("\n", place)
    line = text[start:end]
    balanced = all(line.count(a) == line.count(b) for a, b in ("{}", "()", "[]"))
    if stream.open and first < start <= fault.span.start and line.strip() and balanced:
        return first, start, end
    return first, first, min(start for start in starts if start > place)
