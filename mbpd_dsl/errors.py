"""The errors that bad input raises. Any other exception is a fault of ours."""

import difflib
import math
import operator
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from types import UnionType
from typing import Any


class InputError(ValueError):
    """A file, option or argument cannot be used. The message says why."""


@dataclass(frozen=True)
class Diagnostic:
    """One complaint about one place in a plant. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    message: str
    hint: str = ""
    excerpt: str = ""
    severity: str = "error"

    def __str__(self) -> str:
        label = "" if self.severity == "error" else f"{self.severity}: "
        lines = [f"{self.file}:{self.line}:{self.column}: {label}{self.message}"]
        lines += [f"  {line}" for line in (*self.excerpt.splitlines(), *self.hint.splitlines())]
        return "\n".join(lines)


class PlantError(InputError):
    """A plant cannot be read. `diagnostics` has every fault that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def expect(name: str, value: object, kind: type | UnionType | tuple[type, ...], what: str) -> None:
    """Refuse an argument of another kind. `what` says what is wanted, and where to get it."""
    if not isinstance(value, kind):
        raise InputError(f"`{name}` is of the type {type(value).__name__}; give {what}")


def check_number(
    name: str, value: Any, low: float, high: float = math.inf, whole: bool = False
) -> Any:
    """`value` as a plain float, or int if `whole`. It must be a number from `low` to `high`."""
    with suppress(TypeError, ValueError, OverflowError):
        number = operator.index(value) if whole else float(value)
        if low <= number <= high and not isinstance(value, str | bytes):
            return number
    span = f"{low:g} or more" if math.isinf(high) else f"from {low:g} to {high:,.10g}"
    kind = "a whole number" if whole else "a number"
    raise InputError(f"{name.replace('_', '-')} must be {kind}, {span}; it is {value}")


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A "did you mean" for a mistyped word; failing that `otherwise`, or else the choices.

    Choices that are about as likely are all named, so that the user picks.
    """
    names = list(dict.fromkeys(choices))
    folded = {choice.casefold() for choice in names}
    near = difflib.get_close_matches(word.casefold()[:100], folded, n=20)
    scores = {c: _likeness(word[:100], c) for c in names if c.casefold() in near}
    least = max(0.6, max(scores.values(), default=0) - 0.1)
    if close := sorted((c for c in scores if scores[c] >= least), key=lambda c: -scores[c]):
        return f"did you mean `{'` or `'.join(close[:4])}`?"
    if otherwise or not names:
        return otherwise
    return "choose from " + ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")


def _likeness(word: str, choice: str) -> float:
    """Score the differing parts from 0 to 1: `cost_V` is not like `cost_R`, nor `k1` like `k2`."""
    ours, theirs = _parts(word), _parts(choice)
    if word.casefold() == choice.casefold():
        return 1
    first = "".join(part for part in ours if part not in theirs)
    second = "".join(part for part in theirs if part not in ours)
    if _numbers(ours) != _numbers(theirs) or abs(len(first) - len(second)) > 2:
        return 0
    return difflib.SequenceMatcher(None, first, second).ratio()


def _parts(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return [part for part in re.split(r"[\W_]+|(\d+|min|max)", spaced) if part]


def _numbers(parts: list[str]) -> list[str]:
    """The parts that count, in digits or, after a word, in Roman numerals."""
    return [p for k, p in enumerate(parts) if p.isdigit() or (k and re.fullmatch("[ivx]+", p))]
