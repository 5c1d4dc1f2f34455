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
from mbpd_dsl.reports.flowsheet import flowsheet
from mbpd_dsl.reports.gantt import Gantt
from mbpd_dsl.reports.spreadsheets import to_workbook
from mbpd_dsl.reports.table import Cell, Column, Table, money, show
from mbpd_dsl.templating import render


class Document:
    """`result` must have a design, checked against `plant`."""

    def __init__(self, plant: Plant, result: Result) -> None:
        assert result.design
        self.plant, self.result, self.design = plant, result, result.design
        self.tables = DesignTables(plant, self.design)
        self.performance = self.tables.performance

    @cached_property
    def schedules(self) -> dict[str, Schedule]:
        products = enumerate(self.plant.products)
        return {p.name: Schedule(self.plant, self.design, i) for i, p in products if p.demand}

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
        figures = [
            ("Cost", self.design.cost, plant.currency),
            ("Lower bound", result.lower_bound, plant.currency),
            ("Proven gap", None if gap is None else 100 * gap, "%"),
            ("Horizon", plant.horizon, "h"),
            ("Hours used", self.design.hours_used, "h"),
            ("Hours with whole batches and start-up", self.scheduled_hours, "h"),
            ("Chance of meeting the demand", None if chance is None else 100 * chance, "%"),
            ("Revenue", performance.revenue, plant.currency),
        ]
        rows: list[list[Cell]] = [["Plant", None, plant.name], ["Status", None, result.status]]
        rows += [[name, value, unit] for name, value, unit in figures if value is not None]
        rows += [["Main bottleneck", None, performance.bottleneck]]
        rows += [[f"Set {name}", None, value] for name, value in plant.origin.overrides]
        rows += [["Note", None, note] for note in result.notes]
        rows += [["Warning", None, warning] for warning in self.warnings]
        return Table("Summary", ["Figure", Column("Value"), "Unit or text"], rows)

    def hours(self) -> Table:
        rows: list[list[Cell]] = []
        for name, schedule in self.schedules.items():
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

    def page(self) -> str:
        plant, result = self.plant, self.result
        return render(
            "report/page.html.j2",
            plant=plant,
            result=result,
            document=self,
            tables=self.tables,
            file=PurePath(plant.origin.file).name,
            sentences=[*result_tables.verdict(plant, result), *self.tables.hours_summary()],
            flowsheet=flowsheet(plant, self.design),
            costs=charts.costs(self.performance, self.design.cost),
            gantts={name: Gantt(schedule) for name, schedule in self.schedules.items()},
            sensitivities=charts.sensitivities(result),
            alternatives=result_tables.alternatives_table(plant, result),
            convergence=charts.convergence(result),
            methods=result_tables.methods_table(result),
            show=show,
            money=money,
            FULL=FULL,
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
