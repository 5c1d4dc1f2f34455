"""The generated module as data: sections of functions, each an ordered list of assignments."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mbpd_dsl.common import python_text as python

_WORD = re.compile(r"[^\s!-/:-@\[-^`{-~]+")  # a name in any script, or a number
_DEFINED = re.compile(r"(?<=^def )\w+\(|\A[A-Z]+(?= =)", re.M)


class Assignment(NamedTuple):
    """`text` is the whole statement, laid out to fit."""

    name: str
    text: str
    note: str


@dataclass
class Assignments:
    indent: int = 0
    all: list[Assignment] = field(default_factory=list)

    def let(self, name: str, code: str, note: str = "") -> str:
        """Gives the name back, for use in later code."""
        self.all.append(Assignment(name, f"{name} = {code}", note))
        return name

    def call(
        self, name: str, head: str, parts: Iterable[str], tail: str = ")", note: str = ""
    ) -> str:
        text = python.call(f"{name} = {head}", parts, tail, self.indent)
        return self.let(name, text.removeprefix(f"{name} = "), note)

    def total(self, name: str, head: str, terms: Iterable[str]) -> str:
        return self.let(name, python.total(f"{name} = {head}", terms).removeprefix(f"{name} = "))

    def by_product(self, name: str, values: Iterable[float], note: str = "") -> str:
        return self.call(name, "by_product(", map(python.number, values), note=note)

    def needed_by(self, *code: str) -> list[Assignment]:
        """Those that `code` depends on, in order. The others are dead."""
        wanted, live = set(_WORD.findall(" ".join(code))), []
        for each in reversed(self.all):
            if each.name in wanted:
                wanted.remove(each.name)
                wanted.update(_WORD.findall(each.text.removeprefix(each.name)))
                live.append(each)
        return live[::-1]


class Function(Assignments):
    """`origin` has the source lines and the equation that it comes from."""

    def __init__(self, signature: str, summary: str, origin: Iterable[str] = ()) -> None:
        super().__init__(indent=4)
        self.signature, self.summary, self.origin, self.result = signature, summary, [*origin], ""

    def returning(self, result: str) -> "Function":
        """Ends the function, and drops the assignments that the result does not need."""
        self.all, self.result = self.needed_by(result), result
        if self.all and self.all[-1].name == result:
            self.result = self.all.pop().text.removeprefix(f"{result} = ")
        return self

    def do(self, statement: str) -> None:
        """In a function that returns nothing, and is called for what it changes."""
        self.all.append(Assignment("", statement, ""))

    @property
    def code(self) -> str:
        return "\n".join([*(each.text for each in self.all), self.result])


class Section(NamedTuple):
    """`library` has the definitions that are the same for every plant."""

    title: str
    constants: Sequence[Assignment] = ()
    functions: Sequence[Function] = ()
    library: Sequence[str] = ()


def without_dead_library(sections: Sequence[Section], used: str) -> list[Section]:
    """Leave out each definition in a library that neither `used` nor any function names."""
    code = used + " ".join(function.code for section in sections for function in section.functions)
    dead = {text: _DEFINED.search(text) for s in sections for text in s.library}
    while live := [text for text, name in dead.items() if not name or name[0] in code]:
        for text in live:
            code += text
            del dead[text]
    kept = (s._replace(library=[text for text in s.library if text not in dead]) for s in sections)
    return [s for s in kept if s.constants or s.functions or s.library]
