"""The errors that bad input raises. Any other exception is a fault of ours."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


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


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """A "did you mean" for a mistyped word; failing that `otherwise`, or else the choices."""
    by_key = {choice.casefold(): choice for choice in choices}
    if close := difflib.get_close_matches(word.casefold()[:100], by_key, n=1):
        return f"did you mean `{by_key[close[0]]}`?"
    if otherwise or not by_key:
        return otherwise
    shown = list(by_key.values())
    return "choose from " + ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else "")
