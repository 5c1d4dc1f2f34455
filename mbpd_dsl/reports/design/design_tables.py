"""The tables of one design, and the sentences that lead them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from mbpd_dsl.analysis.calendar import Calendar
from mbpd_dsl.analysis.performance import Visit, performance
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import real_sizes, stating_reuse
from mbpd_dsl.analysis.schedule import batch_counts, stages_by_section
from mbpd_dsl.common.text import listed
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Fill, Plant
from mbpd_dsl.model.result import Sensitivity, SizeUnits
from mbpd_dsl.reports.design import cost_tables, decision_tables, profit_tables, revamp_tables
from mbpd_dsl.reports.design.equipment_tables import EquipmentTables
from mbpd_dsl.reports.render.table import Cell, Column, Style, Table, for_each, show
from mbpd_dsl.reports.schedule.schedule_tables import overrun_warning, section_name


class DesignTables:
    """Makes the tables and sentences of a design, from one evaluation of it.

    `plant` has all its options, and decides the columns; `built` has only the design's. The
    `sensitivities` give the requirements their prices.
    """

    def __init__(
        self, plant: Plant, design: Design, sensitivities: Sequence[Sensitivity] = ()
    ) -> None:
        self.evaluated = evaluated = EvaluatedDesign(plant, design)
        self.plant, self.built, self.design = plant, evaluated.built, design
        self.sensitivities, self.lots = sensitivities, revamp_tables.lots(evaluated)
        self.performance, self.calendar = performance(evaluated), Calendar(evaluated)
        self.economics = self.performance.economics
        price = "Cost" if plant.cost_is_investment else "Investment"
        self._cost = Column(price, "money", plant.currency)

    def cost_summary(self) -> Iterator[str]:
        """Say what the cost is made of, where it is more than the price of the equipment."""
        if not self.plant.cost_is_investment:
            yield cost_tables.cost_rule(self.plant)
            own = self.economics.products.items()
            if each := {name: k.cost_per_kg for name, k in own if k.cost_per_kg}:
                yield f"A kg costs {for_each(each, self.plant.currency)}."
            yield from cost_tables.whole_batch_warning(self.plant, self.economics)
            yield from profit_tables.earnings(self.plant, self.economics)

    def costs(self) -> list[Table]:
        """Split the cost, where it is more than the price of the equipment."""
        if self.plant.cost_is_investment:
            return []
        return [self.stage_costs(), self.product_costs(), self.revenue()]

    def stage_costs(self) -> Table:
        return cost_tables.by_stage(self.plant, self.economics)

    def product_costs(self) -> Table:
        return cost_tables.by_product(self.plant, self.economics)

    def revenue(self) -> Table:
        return profit_tables.revenue_table(self.plant, self.design, self.economics)

    def hours_summary(self) -> Iterator[str]:
        yield from self.model_hours()
        yield from overrun_warning(self.calendar)

    def model_hours(self) -> Iterator[str]:
        text = f"It uses {show(self.design.hours_used)} of {show(self.plant.horizon)} h"
        text += " in whole batches" if self.plant.counted else ""
        lost = [f"{show(hours)} h of {part}" for part, hours in self.evaluated.downtime.items()]
        yield text + (f", with {listed(lost)}." if lost else ".")
        if stage := self.performance.bottleneck:
            busy = show(self.performance.stage_use[stage], "percent")
            yield f"The busiest stage is {stage}, which works for {busy} of the hours used."
        if (chance := self.performance.chance) is not None:
            yield (
                f"The chance of meeting the demand is {show(chance, 'percent')}: the hours "
                f"needed have a standard deviation of {show(self.performance.hours_sd)} h."
            )

    def main(self) -> list[Table]:
        """List the tables that `--full` shows of any design."""
        equipment = [self.equipment(), self.tanks(), self.revamp()]
        running = [self.campaigns(), self.batches(), self.idle_times(), self.bottlenecks()]
        return [*equipment, self.choices(), self.requirements(), self.fills(), *running]

    def revamp_summary(self) -> Iterator[str]:
        return revamp_tables.revamp_summary(self.lots)

    def revamp(self) -> Table:
        return revamp_tables.revamp_table(self.lots, self._cost)

    def choices(self) -> Table:
        return decision_tables.choices_table(self.built, self.design)

    def requirements(self) -> Table:
        return decision_tables.requirements_table(self.built, self.design, self.sensitivities)

    @cached_property
    def _equipment(self) -> EquipmentTables:
        design = stating_reuse(self.evaluated) if self.plant.is_revamp else self.design
        units = SizeUnits.of(self.built)
        return EquipmentTables(design, units, self.performance.to_plain(), self._cost)

    def purchases(self) -> Table:
        return self._equipment.purchases()

    def equipment(self) -> Table:
        return self._equipment.items()

    def tanks(self) -> Table:
        return self._equipment.tanks()

    def fills(self) -> Table:
        """Show the emptiest and the fullest that each vessel gets, if any has a `fill`."""
        plant, at = self.built, self.evaluated.at
        vessels = [(stage, vessel) for stage in plant.stages for vessel in stage.vessels]
        rows: list[list[Cell]] = []
        for stage, vessel in vessels if any(v.fill != Fill() for _, v in vessels) else ():
            j = stage.name
            own = [
                (at("load", product=p.name, stage=j, item=vessel.name) / size, p.name)
                for i, (p, factor) in enumerate(zip(plant.products, vessel.factor, strict=True))
                if factor and (i in plant.made or i in plant.sized)
                for size in real_sizes(self.evaluated, stage, vessel)
            ]
            if own:
                least, greatest = vessel.fill
                rows.append([f"{j}.{vessel.name}", least or None, *min(own), *max(own), greatest])
        titles = ("Least allowed", "Lowest", "Highest", "Greatest allowed")
        least_allowed, lowest, highest, allowed = (Column(title, "percent") for title in titles)
        columns = "Vessel", least_allowed, lowest, "Lowest for", highest, "Highest for", allowed
        note = "The share of a vessel's size that a batch takes."
        if plant.is_revamp:
            note += " The lowest is in the largest unit in use, and the highest in the smallest."
        return Table("Fill", columns, rows, note)

    def campaigns(self) -> Table:
        """Show the campaigns, where there are whole batches, downtime or several of them."""
        plant, parts = self.plant, self.evaluated.downtime
        made = [product for product in plant.products if product.demand]
        lost = self.evaluated.sums("hours", "part", "product")
        rows: list[list[Cell]] = []
        for p in made if plant.counted or parts or any(p.campaigns > 1 for p in made) else ():
            campaign, run = self.design.products[p.name], self.performance.products[p.name]
            count = self.evaluated.at("batch_count", product=p.name, stage=plant.stages[-1].name)
            whole = [campaign.batches, p.demand, run.made] if plant.counted else []
            figures = whole or [count / p.campaigns, p.demand, None]
            stops = (lost[part, p.name] or None for part in parts)
            rows.append([p.name, p.campaigns, *figures, *stops, campaign.hours])
        counts = Column("Campaigns"), Column("Batches in each")
        masses = Column("Demand", unit="kg"), Column("Made", unit="kg")
        hours = *(Column(part.capitalize(), unit="h") for part in parts), Column("Hours")
        note = "Batches are counted at the last stage. Masses and hours are for all the campaigns."
        table = Table("Campaigns", ["Product", *counts, *masses, *hours], rows, note)
        return table.without_empty("Made")

    def batches(self) -> Table:
        rows: list[list[Cell]] = []
        plant = self.built
        for i, product in enumerate(plant.products):
            campaign = self.design.products[product.name]
            run = self.performance.products.get(product.name)
            if run is None:
                rows.append([product.name, 0.0, "no demand", None, None, None])
                continue
            whole = batch_counts(plant, self.design, i) if i in plant.counted else None
            for k, group in enumerate(stages_by_section(plant, self.design.tanks)):
                j, stages = plant.stages[group[0]].name, section_name(plant, group)
                at = partial(self.evaluated.at, product=product.name, stage=j)
                count = whole[group[0]] if whole else at("batch_count")
                figures = campaign.batch[j], count, at("cycle")
                rows.append([product.name, None if k else campaign.hours, stages, *figures])
        each = Column("Batch", unit="kg"), Column("Batches"), Column("Cycle", unit="h")
        several = any(product.campaigns > 1 for product in plant.products)
        note = "Hours and batches are those of all a product's campaigns." if several else ""
        return Table("Batches", ["Product", Column("Hours"), "Stages", *each], rows, note)

    def by_stage(
        self, title: str, style: Style, value: Callable[[Visit], Cell], note: str
    ) -> Table:
        """Make a table with a row for each stage, and a column for each product."""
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
        note = (
            "How busy each stage is once a campaign is under way. "
            "At 100%, only a larger batch or more units would be faster."
        )
        return self.by_stage("Time utilization", "percent", lambda visit: visit.time_use, note)

    def size_use(self) -> Table:
        runs = self.performance.products
        rows: list[list[Cell]] = []
        for stage in self.built.stages:
            visits = [run.stages.get(stage.name) for run in runs.values()]
            for name in (vessel.name for vessel in stage.vessels):
                uses = (visit.size_use.get(name) if visit else None for visit in visits)
                rows.append([f"{stage.name}.{name}", *uses])
            if stage.name in self.design.tanks:
                uses = (run.tank_use.get(stage.name) for run in runs.values())
                rows.append([f"tank after {stage.name}", *uses])
        columns = (Column(name, "percent") for name in runs)
        items = (item for s in self.built.stages for item in (*s.vessels, s.tank) if item)
        against = ", against its greatest fill" * any(item.fill.greatest < 1 for item in items)
        note = f"How full each vessel and tank is{against}. At 100% it limits the batch."
        note += " This is of the size asked for; a kept unit may be larger." * self.built.is_revamp
        return Table("Size utilization", ["Item", *columns], rows if runs else [], note)

    def bottlenecks(self) -> Table:
        runs, rows = self.performance.products, []
        for name, run in runs.items():
            full = run.size_bottlenecks or self._nearly_full(name)
            found = run.time_bottlenecks, full, run.at_least_fill
            rows.append([name, *(", ".join(names) or None for names in found)])
        held = any(run.at_least_fill for run in runs.values())
        note = "At its least fill, a vessel can be no larger, and the batch no smaller." * held
        table = Table(
            "Bottlenecks", ["Product", "Never idle", "Full", "At its least fill"], rows, note
        )
        return table.without_empty("At its least fill")

    def _nearly_full(self, product: str) -> list[str]:
        """Name the items that could not take the demand in one batch fewer. Whole batches share it
        evenly, and so seldom quite fill what limits them."""
        run, count = self.performance.products[product], self.design.products[product].batches
        uses = {f"{j}.{k}": use for j, own in run.stages.items() for k, use in own.size_use.items()}
        uses |= {f"tank after {j}": use for j, use in run.tank_use.items()}
        near = (name for name, use in uses.items() if count and count > 1 and use > 1 - 1 / count)
        return [f"{name} ({show(uses[name], 'percent')})" for name in near]
