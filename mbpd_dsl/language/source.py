"""The text of a plant, places in it, and faults that point at those places."""

import bisect
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from mbpd_dsl.common.encoding import GUESSED, decode, encoding_of, misreading
from mbpd_dsl.common.garbling import garbled_word
from mbpd_dsl.common.text import printable
from mbpd_dsl.errors import Diagnostic, PlantError, suggest
from mbpd_dsl.language import limits

_EXCERPT_WIDTH = 140


class Source:
    """A named text, with every kind of line end made a newline.

    `guessed` says that its code page is a guess, and `garbled` is the first word to belie it.
    """

    def __init__(self, name: str, text: str, guessed: bool = False) -> None:
        self.name = name
        self.text = re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text.strip("\ufeff\x1a"))
        self._starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        self.guessed = guessed
        word = garbled_word(self.text) if guessed else None
        self.garbled = Span(self, *word.span()) if word else None

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, from 1."""
        line = bisect.bisect_right(self._starts, offset)
        return line, offset - self._starts[line - 1] + 1


@dataclass(frozen=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def one_line(self) -> str:
        """The text without its comments and line ends."""
        lines = (line.partition("#")[0] for line in self.text.split("\n"))
        return " ".join(" ".join(lines).split())

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)

    def overlaps(self, other: "Span") -> bool:
        return self.source is other.source and self.start < other.end and other.start < self.end

    def diagnostic(self, message: str, hint: str = "", severity: str = "error") -> Diagnostic:
        return Diagnostic(
            self.source.name,
            *self.source.position(self.start),
            *self.source.position(self.end),
            printable(message)[:600],
            printable(hint)[:600],
            self._excerpt(),
            severity,
        )

    def _excerpt(self) -> str:
        text = self.source.text
        before = text[text.rfind("\n", 0, self.start) + 1 : self.start].lstrip()
        rest = text[self.start : self.start + _EXCERPT_WIDTH].partition("\n")[0]
        if len(before) > _EXCERPT_WIDTH:
            before = "..." + before[-_EXCERPT_WIDTH // 2 :]
        if not (before + rest).strip():
            return ""
        carets = "^" * max(1, _width(rest[: self.end - self.start]))
        return f"{printable(before + rest).rstrip()}\n{' ' * _width(before)}{carets}"


def as_name(name: str) -> str:
    """A name as a plant must write it: in quotes, unless it is one word."""
    return name if name.isidentifier() else f'"{name}"'


def _width(text: str) -> int:
    """The columns that a terminal gives to the text."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


class Fault(Exception):
    """One mistake in a plant. Reading goes on, to find the others."""

    def __init__(self, span: Span, message: str, hint: str = "") -> None:
        super().__init__(message)
        self.span, self.message, self.hint = span, message, hint

    def blame_code_page(self) -> None:
        """Say in the hint that the text here may not be what its author typed."""
        cause = (
            "if the code page is Windows-1251, Ч is read as × and ч as ÷: save the file as UTF-8"
        )
        if word := self.span.source.garbled:
            cause = f"the likely cause is that {misreading(word.text)}"
        if cause not in self.hint:
            self.hint = f"{cause}; otherwise, {self.hint}" if self.hint else cause


class Absence(Fault):
    """A fault of something missing. After a syntax error, that may be in the part left out."""


class NotPosynomial(Fault):
    """A formula has a form that only a `cost_curve` may have."""


class LimitFault(Fault):
    """A plant is past one of the limits. Reading stops."""


class Faults:
    """Collects a file's faults, the first at each place, to report them all at once."""

    def __init__(self) -> None:
        self._found: dict[Span, Diagnostic] = {}
        self._warnings: dict[tuple[Span, str], Diagnostic] = {}
        self.after_syntax_errors = False

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(self._warnings.values())

    def add(self, fault: Fault) -> None:
        span = fault.span
        if span.source.garbled and not span.text.isascii():
            fault.blame_code_page()
        follows = self.after_syntax_errors and (
            isinstance(fault, Absence) or any(span.overlaps(other) for other in self._found)
        )
        if span not in self._found and not follows:
            self._found[span] = span.diagnostic(fault.message, fault.hint)
        if isinstance(fault, LimitFault) or len(self._found) >= limits.ERRORS:
            self.raise_any()

    def warn(self, span: Span, message: str, hint: str = "") -> None:
        """Keep each distinct message at each place, once."""
        self._warnings[span, message] = span.diagnostic(message, hint, "warning")

    @contextmanager
    def collect(self) -> Iterator[None]:
        """Record a fault that the body raises, and go on after it."""
        try:
            yield
        except Fault as fault:
            self.add(fault)

    def raise_any(self) -> None:
        if self._found:
            found = sorted(self._found.values(), key=lambda d: (d.file, d.line, d.column))
            raise PlantError(found) from None


def read_source(path: Path) -> Source:
    """Read a plant's file, whichever way it was saved."""
    try:
        if path.is_dir():
            raise file_error(str(path), "this is a folder", "give the name of a .plant file")
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        nearby = (str(other) for other in path.parent.glob("*.plant*"))
        hint = suggest(str(path), nearby, "`mbpd-dsl init` writes a plant to start from")
        raise file_error(str(path), "there is no such file", hint) from None
    except OSError as error:
        raise file_error(str(path), f"cannot read the file: {error.strerror}") from None
    check_length(str(path), len(data))
    try:
        return Source(str(path), decode(data), guessed=encoding_of(data)[1] == GUESSED)
    except ValueError as error:
        message = f"this file is binary or in another code page: {error}"
        raise file_error(str(path), message, "save the plant as plain text in UTF-8") from None


def check_length(name: str, length: int) -> None:
    if length > limits.FILE_BYTES:
        raise file_error(name, f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes")


def file_error(name: str, message: str, hint: str = "") -> PlantError:
    """An error about a file as a whole."""
    return PlantError([Span(Source(name, ""), 0, 0).diagnostic(message, hint)])
