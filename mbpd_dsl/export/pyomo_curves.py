"""The cost curves of the Pyomo file: a function for each, and a table of them for each family."""

from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.common.python_text import WIDTH, call, comment, number
from mbpd_dsl.export.infix import Infix, wrapped
from mbpd_dsl.export.literals import Code
from mbpd_dsl.export.log_curves import Curves, LogCurve
from mbpd_dsl.export.logarithms import LOG_SIZE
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
    infix = Infix(names | {LOG_SIZE: "x"}, module="pyo.")
    first, *used = floor.written
    lines = [f"def {name}(x, block=None):"]
    lines += [comment(text, "    ", "    ") for text in (f"cost_curve = {first}", *used)]
    for formula, low, high, big_m in floor.extremes:
        parts = [infix.text(part) for part in formula.parts]
        line = f"    parts = [{', '.join(parts)}]"
        if len(line) > WIDTH:
            rows = (wrapped(f"{part},", 8, WIDTH) for part in parts)
            line = "\n".join(["    parts = [", *rows, "    ]"])
        lines += [line, "    " + call("big_m = [", map(number, big_m), "]", indent=4)]
        ends = f"({number(low)}, {number(high)})"
        lines.append(
            f"    {names[formula]} = extreme(block, {formula.operation}, parts, big_m, {ends})"
        )
    text = infix.text(floor.formula)
    if len(line := f"    return {text}") > WIDTH:
        line = f"    return (\n{wrapped(text, 8, WIDTH)}\n    )"
    return "\n".join([*lines, line])
