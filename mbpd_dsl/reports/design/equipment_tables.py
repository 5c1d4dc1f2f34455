"""A design's equipment and its prices. These tables need a result alone, and no plant."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mbpd_dsl.model.design import Design, StageDesign
from mbpd_dsl.model.result import SizeUnits
from mbpd_dsl.reports.render.table import Cell, Column, Table, show


@dataclass(frozen=True)
class EquipmentTables:
    """Makes the tables of equipment from a result file. An old one may lack units and costs.

    A revamp's design states what it reuses. `price` heads the investments.
    """

    design: Design
    units: SizeUnits
    performance: Mapping[str, Any]
    price: Column

    @property
    def _is_revamp(self) -> bool:
        return self.design.reused_tanks is not None

    def _figure(self, *keys: str) -> Any:
        found: Any = self.performance
        for key in keys:
            found = found.get(key) if isinstance(found, Mapping) else None
        return found

    def purchases(self) -> Table:
        """List each stage and each tank in the order of the line, then any other investment."""
        design, rows = self.design, list[list[Cell]]()
        for j, stage in design.stages.items():
            costs, sizes = self._figure("costs", j), _items(stage, self.units.stages.get(j, {}))
            cost = None if costs is None else sum(costs.values())
            rows.append([j, stage.option, _counts(stage), sizes, cost])
            if j in design.tanks:
                kept = (design.reused_tanks or {}).get(j)
                size = _size(kept or design.tanks[j], self.units.tanks.get(j, ""))
                size = f"{'keep' if kept else 'buy'} " * self._is_revamp + f"{size}, after {j}"
                rows.append(["tank", None, "1", size, self._figure("tank_costs", j)])
        others = (self._figure("economics", "others") or {}).items()
        rows += ([k, None, None, None, own["investment"]] for k, own in others if own["investment"])
        heading = "Kept and bought" if self._is_revamp else "Size of each"
        table = Table("What to buy", ["Stage", "Option", "Units", heading, self.price], rows)
        return table.without_empty("Option", self.price.title)

    def items(self) -> Table:
        rows: list[list[Cell]] = []
        for j, stage in self.design.stages.items():
            names, counts = (j, stage.option), (stage.out_of_phase, stage.in_phase)
            for k, size in stage.sizes.items():
                unit, bought = self.units.stages.get(j, {}).get(k), (stage.bought or {}).get(k)
                running = self._figure("economics", "stages", j, "items", k, "running_cost")
                sums = self._figure("costs", j, k), running or None
                rows.append([*names, k, *counts, size, unit, bought, *sums])
            if not stage.sizes:
                rows.append([*names, None, *counts, None, None, None, 0.0, None])
        figures = map(Column, ("Out of phase", "In phase", "Size"))
        price = "a cost" if self.price.title == "Cost" else "an investment"
        note = f"A size is that of one unit; {price}, of all of them."
        if self._is_revamp:
            note = f"A size is that asked of one unit; {price}, that of the units bought."
        if not all(stage.is_built for stage in self.design.stages.values()):
            note += " A stage with no units is not built."
        if any(row[-1] for row in rows):
            note += " The running cost is the item's own batch cost, in one horizon."
        paid = Column("Bought"), self.price, Column("Running cost", "money", self.price.unit)
        table = Table("Equipment", ["Stage", "Option", "Item", *figures, "Unit", *paid], rows, note)
        return table.without_empty("Option", "Bought", "Running cost")

    def tanks(self) -> Table:
        sizes, kept, rows = self.design.tanks, self.design.reused_tanks, list[list[Cell]]()
        for j in (j for j in self.design.stages if j in sizes):
            bought = None if kept is None else int(j not in kept)
            rows.append(
                [j, sizes[j], self.units.tanks.get(j), bought, self._figure("tank_costs", j)]
            )
        columns = "After stage", Column("Size"), "Unit", Column("Bought"), self.price
        return Table("Tanks", columns, rows).without_empty("Bought")


def _counts(stage: StageDesign) -> str:
    if not stage.is_built:
        return "not built"
    counts = (stage.out_of_phase, "out of phase"), (stage.in_phase, "in phase")
    return " x ".join(f"{count} {how}" for count, how in counts if count > 1) or "1"


def _items(stage: StageDesign, units: Mapping[str, str]) -> str | None:
    """Describe a stage's items, but for any of size 0, which nothing needs."""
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
