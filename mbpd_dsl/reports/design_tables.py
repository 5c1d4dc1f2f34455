"""The tables of one design, and the sentences that lead them."""

from collections.abc import Callable, Iterator

from mbpd_dsl.model.design import Design
from mbpd_dsl.model.operation import subprocesses
from mbpd_dsl.model.performance import Performance, Visit, performance
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.reports.table import Cell, Column, Style, Table, show


class DesignTables:
    def __init__(self, plant: Plant, design: Design) -> None:
        self.plant, self.design = plant, design
        self.performance: Performance = performance(plant, design)
        self._cost = Column("Cost", "money", plant.currency)

    def hours_summary(self) -> Iterator[str]:
        text = f"It uses {show(self.design.hours_used)} of {show(self.plant.horizon)} h."
        if stage := self.performance.bottleneck:
            busy = show(self.performance.stage_use[stage], "percent")
            text += f" The main bottleneck is {stage}, busy for {busy} of that time."
        yield text
        if (chance := self.performance.chance) is not None:
            yield (
                f"The chance of meeting the demand is {show(chance, 'percent')}: the hours "
                f"needed have a standard deviation of {show(self.performance.hours_sd)} h."
            )

    def main(self) -> list[Table]:
        """What the terminal shows of a design."""
        equipment = [self.equipment(), self.tanks()]
        return [*equipment, self.batches(), self.idle_times(), self.bottlenecks()]

    def equipment(self) -> Table:
        rows: list[list[Cell]] = []
        for stage in self.plant.stages:
            units, costs = self.design.stages[stage.name], self.performance.costs[stage.name]
            counts = [units.out_of_phase, units.in_phase]
            rows += [
                [stage.name, k.name, *counts, units.sizes[k.name], k.unit, costs[k.name]]
                for k in stage.items
            ] or [[stage.name, None, *counts, None, None, 0.0]]
        figures = map(Column, ("Out of phase", "In phase", "Size"))
        note = "A size is that of one unit; a cost, of all of them."
        return Table("Equipment", ["Stage", "Item", *figures, "Unit", self._cost], rows, note)

    def tanks(self) -> Table:
        rows: list[list[Cell]] = [
            [s.name, self.design.tanks[s.name], s.tank.unit, self.performance.tank_costs[s.name]]
            for s in self.plant.stages
            if s.tank and s.name in self.design.tanks
        ]
        return Table("Tanks", ["After stage", Column("Size"), "Unit", self._cost], rows)

    def batches(self) -> Table:
        rows: list[list[Cell]] = []
        names = [stage.name for stage in self.plant.stages]
        groups = [names[g.start : g.stop] for g in subprocesses(self.plant, self.design.tanks)]
        for product in self.plant.products:
            campaign = self.design.products[product.name]
            run = self.performance.products.get(product.name)
            if run is None:
                rows.append([product.name, 0.0, "no demand", None, None, None])
                continue
            for k, group in enumerate(groups):
                batch = campaign.batch[group[0]]
                stages = group[0] if len(group) == 1 else f"{group[0]} to {group[-1]}"
                figures = [batch, product.demand / batch, run.hours_per_kg * batch]
                rows.append([product.name, None if k else campaign.hours, stages, *figures])
        each = Column("Batch", unit="kg"), Column("Batches"), Column("Cycle", unit="h")
        return Table("Batches", ["Product", Column("Hours"), "Stages", *each], rows)

    def by_stage(
        self, title: str, style: Style, value: Callable[[Visit], Cell], note: str
    ) -> Table:
        """A row for each stage, and a column for each product."""
        runs = self.performance.products
        rows: list[list[Cell]] = []
        for stage in self.plant.stages:
            visits = (run.stages.get(stage.name) for run in runs.values())
            rows.append([stage.name, *(value(visit) if visit else None for visit in visits)])
        columns = (Column(name, style) for name in runs)
        return Table(title, ["Stage", *columns], rows if runs else [], note)

    def idle_times(self) -> Table:
        note = "The hours that one unit waits between two of its batches; - where a product skips."
        return self.by_stage("Idle times (h)", "number", lambda visit: round(visit.idle, 3), note)

    def time_use(self) -> Table:
        note = "How busy each stage is. At 100%, only a larger batch or more units would be faster."
        return self.by_stage("Time utilization", "percent", lambda visit: visit.time_use, note)

    def size_use(self) -> Table:
        runs = self.performance.products
        rows: list[list[Cell]] = []
        for stage in self.plant.stages:
            visits = [run.stages.get(stage.name) for run in runs.values()]
            for name in (vessel.name for vessel in stage.vessels):
                uses = (visit.size_use.get(name) if visit else None for visit in visits)
                rows.append([f"{stage.name}.{name}", *uses])
            if stage.name in self.design.tanks:
                uses = (run.tank_use.get(stage.name) for run in runs.values())
                rows.append([f"tank after {stage.name}", *uses])
        columns = (Column(name, "percent") for name in runs)
        note = "How full each vessel and tank is. At 100% it limits the batch."
        return Table("Size utilization", ["Item", *columns], rows if runs else [], note)

    def bottlenecks(self) -> Table:
        rows = [
            [name, ", ".join(run.time_bottlenecks) or None, ", ".join(run.size_bottlenecks) or None]
            for name, run in self.performance.products.items()
        ]
        return Table("Bottlenecks", ["Product", "Never idle", "Full"], rows)
