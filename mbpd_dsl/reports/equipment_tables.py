"""What to buy: a design's equipment in a row for each stage and tank, from its result alone."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.result import SizeUnits
from mbpd_dsl.reports.table import Cell, Column, Table, show

WHAT_TO_BUY = "What to buy"


def purchase_table(
    design: Design, units: SizeUnits, performance: Mapping[str, Any], price: Column
) -> Table:
    """`performance` is that of a result file. An old one may have no units, and no costs."""
    costs, tank_costs = performance.get("costs", {}), performance.get("tank_costs", {})
    rows: list[list[Cell]] = []
    for j, stage in design.stages.items():
        cost = sum(costs[j].values()) if j in costs else None
        rows.append([j, stage.option, _counts(stage), _items(stage, units.stages.get(j, {})), cost])
        if j in design.tanks:
            unit, kept = units.tanks.get(j, ""), (design.reused_tanks or {}).get(j)
            size = _size(kept or design.tanks[j], unit)
            if design.reused_tanks is not None:
                size = f"{'keep' if kept else 'buy'} {size}"
            rows.append([f"tank after {j}", None, "1", size, tank_costs.get(j)])
    sizes = "Size of each" if design.reused_tanks is None else "Kept and bought"
    table = Table(WHAT_TO_BUY, ["Stage", "Option", "Units", sizes, price], rows)
    return table.without_empty("Option", price.title)


def _counts(stage: StageDesign) -> str:
    counts = (stage.out_of_phase, "out of phase"), (stage.in_phase, "in phase")
    return " x ".join(f"{count} {how}" for count, how in counts if count > 1) or "1"


def _items(stage: StageDesign, units: Mapping[str, str]) -> str | None:
    """An item of size 0 is one that nothing needs."""
    parts = []
    for name, size in stage.sizes.items():
        unit, text = units.get(name, ""), ""
        if stage.bought is None or stage.reused is None:
            text = f"{name} {_size(size, unit)}" if size else ""
        elif size:
            kept = _lots("keep", stage.reused.get(name, ()), unit)
            bought = _lots("buy", [size] * stage.bought.get(name, 0), unit)
            text = f"{name}: {', '.join(filter(None, (kept, bought)))}"
        parts.append(text)
    return (", " if stage.bought is None else "; ").join(filter(None, parts)) or None


def _lots(verb: str, sizes: Iterable[float], unit: str) -> str:
    lots = [f"{count} x " * (count > 1) + _size(k, unit) for k, count in Counter(sizes).items()]
    return f"{verb} {' and '.join(lots)}" if lots else ""


def _size(size: float, unit: str) -> str:
    return f"{show(size)} {unit}".rstrip()
