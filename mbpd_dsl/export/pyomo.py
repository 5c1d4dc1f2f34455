"""The Pyomo file. Users' text enters it only as string literals."""

import math
import unicodedata

from mbpd_dsl.compiler import python
from mbpd_dsl.export.tables import Tables
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.templating import render

_PIECE = 64
"""The width of the pieces in which a name too long for its line is written."""


def write_pyomo(plant: Plant, tables: Tables) -> str:
    products, stages, items = plant.products, plant.stages, tables.items
    data = {
        "PLANT": plant.name,
        "CURRENCY": plant.currency,
        "HORIZON": plant.horizon,
        "SERVICE_LEVEL": plant.service_level,
        "DEMAND": {p.name: p.demand for p in products},
        "DEMAND_SD": {p.name: p.demand_sd for p in products if plant.z * p.demand_sd},
        "BATCH_LIMITS": {p.name: (p.batch.low, p.batch.high) for p in products},
        "STAGES": [s.name for s in stages],
        "OUT_OF_PHASE": {s.name: s.out_of_phase for s in stages},
        "IN_PHASE": {s.name: s.in_phase for s in stages},
        "RATE_ITEM": {s.name: s.rate.name for s in stages if s.rate},
        "TIME": {key: list(terms) for key, terms in tables.times.items()},
        "TANK": tables.tank_name,
        "TANKS": {
            stage: {"max_ratio": tank.max_ratio, "holds": tank.holds, "required": tank.required}
            for stage, tank in tables.tanks.items()
        },
        "RULED_OUT": tables.ruled_out,
        "UNIT": {key: item.unit for key, item in items.items()},
        "COST": {key: list(item.cost) for key, item in items.items()},
        "SIZE_LIMITS": {key: (item.size.low, item.size.high) for key, item in items.items()},
        "CATALOGUE": {k: list(v.size.catalogue) for k, v in items.items() if v.size.catalogue},
        "FACTOR": tables.factors,
        "LOG_SIZE": tables.log_size,
        "LOG_BATCH": tables.log_batch,
        "LOG_PACE": tables.log_pace,
        "COST_UNIT": tables.cost_unit,
    }
    define = {name: _laid_out(f"{name} = ", value, "") for name, value in data.items()}
    return render("export/pyomo.py.j2", plant=plant, tables=tables, define=define)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _flat(value: object) -> str:
    """A literal on one line."""
    match value:
        case str():
            return python.string(value)
        case dict():
            return "{" + ", ".join(f"{_flat(k)}: {_flat(v)}" for k, v in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(_flat, value)) + "]"
        case tuple():
            return "(" + ", ".join(map(_flat, value)) + ")"
        case float():
            return "inf" if math.isinf(value) else python.number(value)
    return repr(value)


def _laid_out(head: str, value: object, indent: str, tail: str = "") -> str:
    """`head`, a literal and `tail`: on one line if they fit, else with a line for each part."""
    line = f"{indent}{head}{_flat(value)}{tail}"
    if _width(line) <= python.WIDTH:
        return line
    inner = indent + "    "
    match value:
        case str():
            brackets, rows = "()", [inner + piece for piece in _pieces(value)]
        case dict():
            brackets, rows = "{}", [_entry(k, v, inner) for k, v in value.items()]
        case list() | tuple():
            brackets = "[]" if isinstance(value, list) else "()"
            rows = [_laid_out("", part, inner, ",") for part in value]
        case _:
            return line
    return "\n".join([indent + head + brackets[0], *rows, indent + brackets[1] + tail])


def _entry(key: object, value: object, indent: str) -> str:
    *above, last = _laid_out("", key, indent, ": {").removesuffix("{").split("\n")
    return "\n".join([*above, _laid_out(last.removeprefix(indent), value, indent, ",")])


def _pieces(text: str) -> list[str]:
    pieces = [""]
    for character in text:
        if _width(python.string(pieces[-1] + character)) > _PIECE:
            pieces.append("")
        pieces[-1] += character
    return [python.string(piece) for piece in pieces]
