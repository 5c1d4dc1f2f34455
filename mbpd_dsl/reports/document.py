"""The design report: one self-contained page, or the same tables as a workbook."""

import re
from functools import cached_property
from pathlib import PurePath

from mbpd_dsl.analysis.schedule import Schedule
from mbpd_dsl.model.performance import FULL
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.reports import charts, result_tables
from mbpd_dsl.reports.design_tables import DesignTables
from mbpd_dsl.reports.drawing import WIDTH, Drawing
from mbpd_dsl.reports.flowsheet import flowsheet
from mbpd_dsl.reports.gantt import gantt
from mbpd_dsl.reports.spreadsheets import to_workbook
from mbpd_dsl.reports.table import Cell, Column, Table, money, show
from mbpd_dsl.templating import render

_STRONGEST = 20  # sensitivities on the page; the workbook has all


class Document:
    """`result` must have a design, checked against `plant`."""

    def __init__(self, plant: Plant, result: Result) -> None:
        assert result.design
        self.plant, self.result, self.design = plant, result, result.design
        self.tables = DesignTables(plant, self.design)
        self.performance = self.tables.performance

    @cached_property
    def schedules(self) -> dict[int, Schedule]:
        products = enumerate(self.plant.products)
        return {
            i: Schedule(self.plant, self.design, i) for i, product in products if product.demand
        }

    @property
    def scheduled_hours(self) -> float:
        return sum(schedule.hours for schedule in self.schedules.values())

    @property
    def warnings(self) -> list[str]:
        """The result's and the plant's, each once, whichever path the plant was read by."""
        both = (*self.result.warnings, *map(str, self.plant.warnings))
        return list({re.sub(r"^.*?(:\d+:\d+: )", r"\1", text): text for text in both}.values())

    def summary(self) -> Table:
        plant, result, performance = self.plant, self.result, self.performance
        gap, chance = result.gap, performance.chance
        rows: list[list[Cell]] = [
            ["Plant", None, plant.name],
            ["Status", None, result.status],
            ["Cost", self.design.cost, plant.currency],
            ["Lower bound", result.lower_bound, plant.currency],
            ["Proven gap", None if gap is None else 100 * gap, "%"],
            ["Horizon", plant.horizon, "h"],
            ["Hours used", self.design.hours_used, "h"],
            ["Hours with whole batches and start-up", self.scheduled_hours, "h"],
            ["Chance of meeting the demand", None if chance is None else 100 * chance, "%"],
            ["Revenue", performance.revenue, plant.currency],
            ["Main bottleneck", None, performance.bottleneck],
        ]
        rows = [
            r for r in rows if r[1] is not None or r[0] in ("Plant", "Status", "Main bottleneck")
        ]
        rows += [[f"Set {name}", None, value] for name, value in plant.origin.overrides]
        rows += [["Note", None, note] for note in result.notes]
        rows += [["Warning", None, warning] for warning in self.warnings]
        return Table("Summary", ["Figure", Column("Value"), "Unit or text"], rows)

    def hours(self) -> Table:
        rows: list[list[Cell]] = []
        for i, schedule in self.schedules.items():
            name = self.plant.products[i].name
            model = self.design.products[name].hours
            rows.append([name, model, schedule.hours, schedule.hours - model])
        used, scheduled = self.design.hours_used, self.scheduled_hours
        titles = ("Model", "Whole batches and start-up", "More")
        rows.append(["all products", used, scheduled, scheduled - used])
        note = "Each campaign starts in an empty plant, after the last has ended. No cleaning."
        return Table("Hours", ["Product", *(Column(t, unit="h") for t in titles)], rows, note)

    def revenue(self) -> Table:
        priced = [(p, p.price) for p in self.plant.products if p.price is not None]
        rows: list[list[Cell]] = []
        for product, price in priced:
            hours, revenue = self.design.products[product.name].hours, price * product.demand
            rows.append(
                [product.name, product.demand, price, revenue, revenue / hours if hours else None]
            )
        titles = ("Price per kg", "Revenue", "Revenue per hour")
        sums = (Column(title, "money", self.plant.currency) for title in titles)
        return Table("Revenue by product", ["Product", Column("Demand", unit="kg"), *sums], rows)

    def _cost_chart(self) -> Drawing | None:
        stages, total = self.performance.costs.items(), self.design.cost
        costs = [
            (f"{stage}.{item}", cost) for stage, items in stages for item, cost in items.items()
        ]
        costs += [
            (f"tank after {stage}", cost) for stage, cost in self.performance.tank_costs.items()
        ]
        if not total:
            return None
        costs.sort(key=lambda pair: -pair[1])
        bars = [(n, c, f"{show(c, 'money')} ({c / total:.1%})") for n, c in costs]
        return charts.bar_chart("Cost by item", bars, 200)

    def _sensitivity_chart(self) -> Drawing | None:
        strongest = self.result.sensitivities[:_STRONGEST]
        bars = [(each.name, each.elasticity, f"{each.elasticity:+.3f}%") for each in strongest]
        return charts.bar_chart("Sensitivities", bars, 360) if bars else None

    def page(self) -> str:
        plant, result = self.plant, self.result
        return render(
            "report/page.html.j2",
            plant=plant,
            result=result,
            document=self,
            tables=self.tables,
            file=PurePath(plant.origin.file).name,
            verdict=list(result_tables.verdict(plant, result))[1:],
            hours_summary=list(result_tables.hours_summary(plant, self.design, self.performance)),
            flowsheet=flowsheet(plant, self.design),
            costs=self._cost_chart(),
            gantts={
                plant.products[i].name: gantt(plant, self.design, i, s)
                for i, s in self.schedules.items()
            },
            sensitivities=self._sensitivity_chart(),
            alternatives=result_tables.alternatives_table(plant, result),
            convergence=charts.convergence(result),
            methods=result_tables.methods_table(result),
            show=show,
            money=money,
            FULL=FULL,
            WIDTH=WIDTH,
        )

    def workbook(self) -> bytes:
        plant, result = self.plant, self.result
        source = [[line] for line in plant.origin.text.split("\n")]
        return to_workbook(
            [
                self.summary(),
                *self.tables.main(),
                self.tables.time_use(),
                self.tables.size_use(),
                self.hours(),
                self.revenue(),
                result_tables.sensitivity_table(result),
                result_tables.alternatives_table(plant, result),
                result_tables.methods_table(result),
                Table("Source", [PurePath(plant.origin.file).name], source),
            ]
        )
