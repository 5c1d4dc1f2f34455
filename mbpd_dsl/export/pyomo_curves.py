"""The cost curves of the Pyomo file: a function for each, and a table of them for each family."""

from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.common.python_text import comment, joined, number, statement
from mbpd_dsl.export.literals import Code
from mbpd_dsl.export.log_curves import Curves, LogCurve
from mbpd_dsl.export.logarithms import LOG_SIZE
from mbpd_dsl.model.cost_curve import SIZE
from mbpd_dsl.model.infix import Infix
from mbpd_dsl.program.algebra import Unknowns
from mbpd_dsl.program.keys import Key


def functions(curves: Curves) -> tuple[list[str], dict[Unknowns, dict[Key, Code]]]:
    """Write the source of each function, and give their names by family and key."""
    identifiers, sources = Identifiers(ascii_only=True), []
    tables: dict[Unknowns, dict[Key, Code]] = {}
    for (family, _), floors in curves.graphs.items():
        for key, floor in floors.items():
            title = " ".join(key.names(family.index)) if key.item else f"tank {key.stage}"
            name = Code(f"curve_{identifiers.claim(title, 'item')}")
            tables.setdefault(family, {})[key] = name
            sources.append(_function(name, floor))
    return sources, tables


def _function(name: str, floor: LogCurve) -> str:
    names = {each.formula: f"y{n}" for n, each in enumerate(floor.extremes, 1)}
    infix = Infix(names | {LOG_SIZE: "x", SIZE: "pyo.exp(x)"}, module="pyo.")
    first, *used = floor.written
    lines = [f"def {name}(x, block=None):"]
    lines += [comment(text, "    ", "    ") for text in (f"cost_curve = {first}", *used)]
    body = []
    for formula, low, high, big_m in floor.extremes:
        body.append(f"parts = {joined(map(infix.text, formula.parts))}")
        rest = f"{joined(map(number, big_m))}, ({number(low)}, {number(high)})"
        body.append(f"{names[formula]} = extreme(block, {formula.operation}, parts, {rest})")
    body.append(f"return {infix.text(floor.formula)}")
    return "\n".join([*lines, *(statement(line, "    ") for line in body)])
