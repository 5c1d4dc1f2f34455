"""Filters tokens for the parser: drops line ends in a formula, and stops at runaway input."""

import re
from collections import Counter

from lark import Token

from mbpd_dsl.language import limits
from mbpd_dsl.language.source import LimitFault, Source, Span

_OPERATORS = {"PLUS", "MINUS", "TIMES", "OVER", "_POWER", "_COLON", "RELATION"}
BRACKETS = {"(": ")", "[": "]", "{": "}"}
_BLOCKS = {"PRODUCT": limits.PRODUCTS, "STAGE": limits.STAGES}
_BLANK = re.compile(r"(?:[\s\u200b\u2060\ufeff]+|#[^\n]*)*+")
_CONTINUES = re.compile(r"[{+\-−–*×·/≤≥]|[<>=]=")
_ASSIGNS = re.compile(r"[^\n#]*(?<![<>=])=(?!=)|}|$|(?i:require\b)")


class TokenStream:
    """Watches the tokens of one parse. An error message can ask what came before, and is open."""

    def __init__(self, source: Source, text: str) -> None:
        self.source = source
        self.text = text
        self.open: list[Token] = []
        self.seen: list[Token] = []
        self._counts: Counter[str] = Counter()
        self._length = 0
        self._next_word = 0

    def span(self, token: Token) -> Span:
        size = len(self.source.text)
        start = min(token.start_pos or 0, size)
        return Span(self.source, start, min(start + len(token), size))

    @property
    def in_requirement(self) -> bool:
        starts = (t.type for t in reversed(self.seen) if t.type in ("REQUIRE", "_END", "_EQUALS"))
        return next(starts, "") == "REQUIRE"

    def keeps(self, token: Token) -> bool:
        """Whether the parser should see this token."""
        if token != "\n":
            return True
        if self.open and self.open[-1].type != "LCURLY":
            return False
        last = self.seen[-1].type if self.seen else "_END"
        if last == "_END":
            return False
        start = token.start_pos or 0
        if start >= self._next_word:
            self._next_word = _BLANK.match(self.text, start).end()  # type: ignore[union-attr]
        if _CONTINUES.match(self.text, self._next_word):
            return False
        unfinished = last in _OPERATORS or last == "_EQUALS"
        return not unfinished or bool(_ASSIGNS.match(self.text, self._next_word))

    def record(self, token: Token) -> None:
        """Note a token that the parser accepted."""
        self.seen.append(token)
        self._length = 0 if token.type in ("_EQUALS", "REQUIRE") else self._length + 1
        if self._length > limits.TOKENS:
            self._refuse(token, f"this value is longer than the limit of {limits.TOKENS:,} symbols")
        if token in BRACKETS.values():
            self.open.pop()
        elif token in BRACKETS:
            self.open.append(token)
            if len(self.open) > limits.BRACKETS:
                self._refuse(token, f"brackets nest deeper than the limit of {limits.BRACKETS}")
        elif most := _BLOCKS.get(token.type):
            self._counts[token.type] += 1
            if self._counts[token.type] > most:
                self._refuse(token, f"the plant has more than the limit of {most} {token.lower()}s")

    def _refuse(self, token: Token, message: str) -> None:
        raise LimitFault(self.span(token), message)
