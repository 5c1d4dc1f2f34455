"""The generated module as data: blocks of constants and functions, less those that are dead."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.templating import render

_DEFINED = re.compile(r"^(?:def )?(\w+)(?:\(| =)", re.M)
_OPTIONAL = re.compile(r"^(( *).*)  # (if|unless) (\w+)(\n(?:\2 .*\n)*)", re.M)


class Statement(NamedTuple):
    """One that assigns to `name`, or with no name is there for its effect.

    The `note` stands above it, and the `remark` after it.
    """

    name: str
    code: str
    note: str = ""
    remark: str = ""

    def text(self, margin: str = "") -> str:
        lines = [python.comment(self.note, "", margin)] * bool(self.note)
        lines += [python.statement(line, margin) for line in self.code.split("\n")]
        return "\n".join(lines) + f"  # {python.inert(self.remark)}" * bool(self.remark)


@dataclass
class Verbatim:
    """A definition from a template, in which a whole statement may end in `# if NAME`.

    It then stands only in a module that defines that name; and with `# unless NAME`, in the others.
    """

    name: str
    code: str

    def text(self) -> str:
        return self.code.rstrip()

    def specialize(self, defined: Container[str]) -> None:
        while found := _OPTIONAL.search(self.code):
            stands = (found[4] in defined) == (found[3] == "if")
            self.code = self.code.replace(found[0], (found[1] + found[5]) * stands, 1)


class Function:
    """A generated function. `origin` has the source lines and the equation that it comes from."""

    def __init__(self, signature: str, summary: str, origin: Iterable[str] = ()) -> None:
        self.name, self._head = signature.partition("(")[0], f"def {signature}:"
        self._summary, self._origin, self._body = summary, [*origin], list[Statement]()

    def let(self, name: str, code: str, note: str = "") -> str:
        """Add an assignment, and give its name back for use in later code."""
        self._body.append(Statement(name, f"{name} = {code}", note))
        return name

    def do(self, code: str) -> None:
        """Add a statement that is there for its effect."""
        self._body.append(Statement("", code))

    def returning(self, result: str) -> None:
        """End the function, and drop the assignments that the result does not need."""
        wanted, live = python.names_in(result), []
        for each in reversed(self._body):
            if each.name in wanted or not each.name:
                wanted.discard(each.name)
                wanted |= python.names_in(each.code.removeprefix(each.name))
                live.append(each)
        if live and live[0].name == result:
            result = live.pop(0).code.removeprefix(f"{result} = ")
        self._body = [*reversed(live), Statement("", f"return {result}")]

    @property
    def code(self) -> str:
        return "\n".join([self._head, *(each.code for each in self._body)])

    def text(self) -> str:
        origin = (python.comment(line, "    ") for line in self._origin)
        body = (each.text("    ") for each in self._body)
        return "\n".join([*origin, self._head, f'    """{self._summary}"""', *body])


Definition = Statement | Verbatim | Function


class Block:
    """The definitions under one heading. Those in the `template` are the same for every plant."""

    def __init__(self, title: str, template: str = "") -> None:
        self.title, self.definitions = title, list[Definition]()
        for code in render(f"evaluator/{template}.py.j2").split("\n\n\n") if template else ():
            self.definitions.append(Verbatim(_DEFINED.findall(code)[0], code.rstrip() + "\n"))

    def in_order(self, functions: bool) -> list[Definition]:
        """Its functions or its constants, with those that are written for this plant first."""
        own = (d for d in self.definitions if (f"def {d.name}(" in d.code) == functions)
        return sorted(own, key=lambda each: isinstance(each, Verbatim))

    def let(self, name: str, code: str, unit: str = "", note: str = "") -> str:
        """Add a figure with its `unit`, or a table unless it is empty. Gives the name back."""
        if code not in ("[]", "{}"):
            self.definitions.append(Statement(name, f"{name} = {code}", note, unit and f"[{unit}]"))
        return name

    def function(self, signature: str, summary: str, origin: Iterable[str] = ()) -> Function:
        self.definitions.append(function := Function(signature, summary, origin))
        return function


def definitions(blocks: Iterable[Block]) -> list[Definition]:
    return [each for block in blocks for each in block.definitions]


def drop_dead_code(blocks: Sequence[Block], roots: Iterable[str], defined: Container[str]) -> None:
    """Keep only what the `roots` need, so that a block may define more than a plant uses."""
    for each in definitions(blocks):
        if isinstance(each, Verbatim):
            each.specialize(defined)
    code = {each.name: each.code for each in definitions(blocks) if each.code}
    live, wanted = set[str](), set(roots)
    while wanted := (wanted & code.keys()) - live:
        live |= wanted
        wanted = python.names_in("\n".join(code[name] for name in wanted))
    for block in blocks:
        block.definitions = [d for d in block.definitions if d.name in live and d.code]
