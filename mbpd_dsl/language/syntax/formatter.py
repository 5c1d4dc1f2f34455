"""Lays a plant out in one style. Only spaces and blank lines change, so nothing can be lost."""

import re
from dataclasses import dataclass, field
from itertools import groupby

from lark import Token

from mbpd_dsl.common.encoding import misreading
from mbpd_dsl.errors import PlantError
from mbpd_dsl.language.source import Source
from mbpd_dsl.language.syntax.parser import tokens

_OPENERS, _CLOSERS = {"OPEN", "LSQB", "LCURLY"}, {"CLOSE", "RSQB", "RCURLY"}
_VALUE_ENDS = {"NUMBER", "WORD", "STRING", "UNIT", "PERCENT", "SUPERSCRIPT", *_CLOSERS}
_NO_SPACE_BEFORE = {"CLOSE", "RSQB", "_COMMA", "_COLON", "_END", "_POWER", "SUPERSCRIPT", "DOT"}
_NO_SPACE_AFTER = {"OPEN", "LSQB", "_POWER", "SIGN", "DOT"}
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")


@dataclass
class _TextLine:
    indent: str = ""
    code: str = ""
    comment: str = ""
    tokens: list[Token] = field(default_factory=list)


def format_source(source: Source) -> str:
    """Format a plant: two spaces for each level, one between symbols, one blank line at most.

    Lines stay as the author broke them. Raises `PlantError` for a file with syntax errors.
    """
    read = tokens(source)
    lines = _split(source, read)
    depth, before, kind = 0, None, "_END"
    for line in lines:
        first = line.tokens[0].type if line.tokens else ""
        is_unfinished = kind not in ("_END", "_COMMA", *_OPENERS)
        continues = is_unfinished and first not in ("", "LCURLY", *_CLOSERS)
        line.indent = "  " * (depth - (first in _CLOSERS) + continues)
        for token in line.tokens:
            if token != "\n":
                line.code += (_gap(before, kind, token) if line.code and before else "") + token
            is_sign = token.type in ("PLUS", "MINUS") and kind not in _VALUE_ENDS
            depth += (token.type in _OPENERS) - (token.type in _CLOSERS)
            before, kind = token, "SIGN" if is_sign else token.type
    text = _join(lines)
    if tokens(Source(source.name, text)) != read:
        raise AssertionError("formatting changed the plant")
    if source.garbled and _BEYOND_ASCII.findall(text) != _BEYOND_ASCII.findall(source.text):
        # What passes for a hard space or an operator may be a letter, or half of one.
        message = "formatting could break this file's letters"
        raise PlantError([source.garbled.diagnostic(message, misreading(source.garbled.text))])
    return text


def _split(source: Source, read: list[Token]) -> list[_TextLine]:
    texts = source.text.split("\n")
    lines = [_TextLine() for _ in texts]
    ends = [0] * len(texts)
    for token in read:
        number, column = source.position(min(token.start_pos or 0, len(source.text)))
        lines[number - 1].tokens.append(token)
        if token != "\n":
            ends[number - 1] = column - 1 + len(token)
    for line, text, end in zip(lines, texts, ends, strict=True):
        _, mark, words = text[end:].partition("#")
        line.comment = (mark + words).rstrip(" \t" if source.guessed else None)
    return lines


def _gap(before: Token, kind: str, token: Token) -> str:
    """The space between two symbols. A space that decides how they are read is kept."""
    written = "" if before.end_pos == token.start_pos else " "
    if kind == "UNIT" and token.type in ("_POWER", "SUPERSCRIPT"):
        return written
    if "DOTS" in (kind, token.type):
        loose = kind not in (*_VALUE_ENDS, "OPEN", "DOTS") or token.type in ("RCURLY", "PERCENT")
        fused = before.endswith(".") and token.startswith(".")
        return " " if loose or fused else written if token.type == "WORD" else ""
    is_entry = token.type == "LSQB" and kind in ("WORD", *_CLOSERS)
    if is_entry or token.type in _NO_SPACE_BEFORE or kind in _NO_SPACE_AFTER:
        return ""
    return "" if (kind, token.type) in (("WORD", "OPEN"), ("LCURLY", "RCURLY")) else " "


def _join(lines: list[_TextLine]) -> str:
    """Join the lines. Comments at the ends of neighbouring ones start in one column."""
    texts = []
    for aligned, group in groupby(lines, key=lambda line: bool(line.code and line.comment)):
        run = [(line.indent + line.code, line.comment) for line in group]
        column = max(len(code) for code, _ in run) + 2 if aligned else 0
        texts += [(code.ljust(column) + comment).rstrip(" ") for code, comment in run]
    text = re.sub("\n{3,}", "\n\n", "\n".join(texts)).strip("\n")
    return text + "\n" if text else ""
