"""The cost curves of the GAMS file. Each has equations of its own, which go by its number."""

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mbpd_dsl.common.python_text import number
from mbpd_dsl.export.log_curves import Curves, Extreme, LogCurve
from mbpd_dsl.export.logarithms import LOG_SIZE
from mbpd_dsl.model.cost_curve import SIZE
from mbpd_dsl.model.infix import Infix
from mbpd_dsl.program.keys import Key

_ROOM = 96  # in a line, after its indent


class Switch(NamedTuple):
    """A `min` or a `max` as the variable `name`. `binaries` has one for each part."""

    name: str
    extreme: Extreme
    binaries: list[str]
    equations: dict[str, str]


class Price(NamedTuple):
    """The `equation` of one curve, with the `switches` in it. `at` has the labels of its item."""

    name: str
    at: str
    written: tuple[str, ...]
    switches: list[Switch]
    equation: str


def prices(curves: Curves, label: Callable[[str, Key], str]) -> Iterator[Price]:
    """Write each curve's equations. `label` gives the labels of a key, with dots between them."""
    floors = ((pair, *entry) for pair, own in curves.graphs.items() for entry in own.items())
    for n, ((family, argument), key, floor) in enumerate(floors, 1):
        at = label(family.index, key).replace(".", ",")
        yield _price(f"curve_{n}", at, f"log_{family.name}", f"log_{argument.name}", floor)


def _price(name: str, at: str, variable: str, argument: str, floor: LogCurve) -> Price:
    names = {e.formula: f"{name}_{e.formula.operation}{n}" for n, e in enumerate(floor.extremes, 1)}
    size = {LOG_SIZE: f"{argument}({at})", SIZE: f"exp({argument}({at}))"}
    infix = Infix(names | size, whole_power="power")
    switches = [_switch(names[each.formula], each, infix) for each in floor.extremes]
    equation = _wrapped(f"{variable}({at}) =g= {infix.text(floor.formula)}")
    return Price(name, at, floor.written, switches, equation)


def _switch(name: str, extreme: Extreme, infix: Infix) -> Switch:
    is_max = extreme.formula.operation == "max"
    bound, reach, sign = ("=g=", "=l=", "+") if is_max else ("=l=", "=g=", "-")
    binaries = [f"{name}_is{n + 1}" for n in range(len(extreme.big_m))]
    equations = {f"{name}_one": " + ".join(binaries) + " =e= 1"}
    rows = zip(map(infix.text, extreme.formula.parts), extreme.big_m, binaries, strict=True)
    for n, (part, big_m, binary) in enumerate(rows, 1):
        equations[f"{name}_bound{n}"] = f"{name} {bound} {part}"
        relief = f"{sign} {number(big_m)} * (1 - {binary})"
        equations[f"{name}_reach{n}"] = f"{name} {reach} {part} {relief}"
    return Switch(name, extreme, binaries, {k: _wrapped(v) for k, v in equations.items()})


def _wrapped(text: str) -> str:
    """Wrap a formula over indented lines, with the breaks between terms where they fit."""
    pieces = []
    for term in re.split(r"(?<!\(1) (?=[+-] )", text):
        pieces += [term] if len(term) <= _ROOM else re.split(r" (?=[*/] )", term)
    text = " ".join(p.replace(" ", "\0") if len(p) <= _ROOM else p for p in pieces)
    lines = textwrap.wrap(text, _ROOM, break_long_words=False, break_on_hyphens=False)
    return "\n".join("    " + line for line in lines).replace("\0", " ")
