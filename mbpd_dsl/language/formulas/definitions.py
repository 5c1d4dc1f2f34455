"""The `let`s and laws of a plant, checked for repeats, unknown names and cycles."""

import graphlib
import re
from collections.abc import Container, Iterable, Iterator, Mapping

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.formulas.algebra import VARIABLES
from mbpd_dsl.language.formulas.functions import FUNCTIONS, ambiguous_log
from mbpd_dsl.language.source import Absence, Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import is_unit, looks_like_unit
from mbpd_dsl.language.units.money import currency_in

SHEET_ROW, SHEET_COLUMN = "row", "column"
_ENDS_IN_UNIT = re.compile(r"(?:\b[0-9]+|[)\]}]|\w ) *([^\s0-9()*+/][^\s()*+]*) */$")


def is_none(node: s.Node) -> bool:
    return isinstance(node, s.Name) and node.text.casefold() == "none"


def reads_sheet(node: s.Node, calls: Container[str] = (SHEET_ROW, SHEET_COLUMN)) -> bool:
    return isinstance(node, s.Call) and node.law.text.casefold() in calls


def has_table(node: s.Node, definitions: Mapping[str, s.Definition]) -> bool:
    """Whether a value goes by product, as one entry of a table does not."""
    pending, seen = [node], set()
    while pending:
        if reads_sheet(part := pending.pop(), [SHEET_ROW]) or isinstance(part, s.PerProduct):
            return True
        if part not in seen and not isinstance(part, s.Entry):
            seen.add(part)
            name = part.law if isinstance(part, s.Call) else part
            own = definitions.get(name.text) if isinstance(name, s.Name) else None
            pending += [*s.children(part), *([own.value] if own else [])]
    return False


def bare_unit(node: s.Range, names: Container[str]) -> Span | None:
    """The `L` of `200.. L`, which parses as an upper end. `names` are no units."""
    if not (node.low and node.high):
        return None
    first = next((part for part in s.walk(node.high) if isinstance(part, s.Name)), None)
    leads = first and first.span.start == node.high.span.start and first.text not in names
    return node.high.span if first and leads and is_unit(first.text) else None


def declared(statements: Iterable[s.Statement], faults: Faults) -> dict[str, s.Definition]:
    """The definitions by name."""
    found: dict[str, s.Definition] = {}
    for definition in (each for each in statements if isinstance(each, s.Definition)):
        name = definition.name
        if name.text in VARIABLES or is_none(name):
            message = f"`{name.text}` has a meaning of its own in formulas"
            faults.add(Fault(name.span, message, "choose another name"))
        elif first := found.get(name.text):
            hint = f"the first is on line {first.name.span.line}"
            faults.add(Fault(name.span, f"`{name.text}` is defined twice", hint))
        else:
            found[name.text] = definition
        firsts: dict[str, s.Name] = {}
        for parameter in definition.parameters or ():
            if firsts.setdefault(parameter.text, parameter) is not parameter:
                message = f"the parameter `{parameter.text}` is given twice"
                faults.add(Fault(parameter.span, message))
    return found


def unknown_name(name: s.Name, known: Iterable[str]) -> Fault:
    """The fault of an undefined name. Its hint offers no variable, and no `let` for a unit."""
    word, hint = name.text, f"define it with `let {name.text} = ...`"
    if word.casefold() == "log":
        return ambiguous_log(name)
    if word.casefold() in FUNCTIONS and not looks_like_unit(word):
        hint += f"; if it is the function, call it: `{word}(...)`"
    if word.upper() in VARIABLES:
        hint += f"; if it is the variable `{word.upper()}`, that is a capital"
    if is_like_unit := looks_like_unit(word) or bool(currency_in(word)):
        hint += "; a unit follows a number and has no space or `*` inside, as in `200 L/m2/h`"
    if is_unit(word) and (before := name.span.source.text[: name.span.start].rstrip())[-1:] == "/":
        mend = f"to divide by the unit, write `/ (1 {word})`"
        above = _ENDS_IN_UNIT.search(before[-40:])
        if above and (is_unit(last := above[1].rpartition("/")[2]) or currency_in(last)):
            mend = f"for one unit, write `{above[1]}/{word}`"
        hint = f"{mend}; otherwise, {hint}"
    if word.casefold() in ("no", "na", "nil", "null"):
        hint = "write `none` for a product that does not use an item"
    if len(word) < 3 or is_like_unit:
        known = [other for other in known if other.casefold() == word.casefold()]
    return Absence(name.span, f"`{name.text}` is not defined", suggest(word, known, hint))


def uncalled(name: s.Name, law: s.Definition) -> Fault:
    """The fault of a law that stands without its values."""
    wanted = ", ".join(parameter.text for parameter in law.parameters or ())
    hint = f"call it, with a value for each parameter of `{name.text}({wanted})`"
    return Fault(name.span, f"`{name.text}` is a law", hint)


def check_references(definitions: dict[str, s.Definition], faults: Faults) -> set[str]:
    """Report unknown names and cycles, in unused definitions too. Give the names in cycles."""
    graph: dict[str, list[str]] = {}
    for name, definition in definitions.items():
        graph[name] = []
        for reference in _references(definition.value, definition.parameters):
            if reference.text in definitions:
                graph[name].append(reference.text)
            elif not _needs_no_definition(reference, definition.value):
                own = [parameter.text for parameter in definition.parameters or ()]
                faults.add(unknown_name(reference, [*definitions, *own]))
    broken: set[str] = set()
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return broken
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            hint = "each needs the next: " + " -> ".join(cycle)
            place = definitions[cycle[0]].name.span
            faults.add(Fault(place, f"`{cycle[0]}` is defined in a cycle", hint))
            broken.update(cycle)
            graph.update({name: [] for name in cycle})


def reached(value: s.Node, definitions: Mapping[str, s.Definition]) -> dict[str, s.Definition]:
    """The definitions that a value uses, itself or through others."""
    found: dict[str, s.Definition] = {}
    pending = list(_references(value))
    while pending:
        if (name := pending.pop().text) in definitions and name not in found:
            found[name] = definition = definitions[name]
            pending += _references(definition.value, definition.parameters)
    return found


def walk_through(value: s.Node, definitions: Mapping[str, s.Definition]) -> Iterator[s.Node]:
    """Every node of a value, and of the definitions that it uses."""
    return s.walk(value, *(each.value for each in reached(value, definitions).values()))


def _references(value: s.Node, parameters: Iterable[s.Name] | None = None) -> Iterator[s.Name]:
    local = {*VARIABLES, *(parameter.text for parameter in parameters or ())}
    for node in s.walk(value):
        if isinstance(node, s.Call):
            yield node.law
        elif isinstance(node, s.Name) and node.text not in local and not is_none(node):
            yield node


def _needs_no_definition(name: s.Name, value: s.Node) -> bool:
    """Whether a name may be a function, `yes`, a product to skip, or the unit of `200.. L`."""
    word, called = name.text.casefold(), (x.law for x in s.walk(value) if isinstance(x, s.Call))
    if word == SHEET_ROW or (word in (*FUNCTIONS, SHEET_COLUMN) and name in called):
        return True
    is_listed = name is value or (isinstance(value, s.List) and name in value.parts)
    return is_listed or (isinstance(value, s.Range) and is_unit(name.text))
