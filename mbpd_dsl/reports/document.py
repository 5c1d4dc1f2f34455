"""The design report: one self-contained page, or the same tables as a workbook."""

import re
from pathlib import PurePath

from mbpd_dsl.model.performance import FULL
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.reports import charts, result_tables, schedule_tables
from mbpd_dsl.reports.calendar_chart import CalendarChart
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
        self.performance, self.calendar = self.tables.performance, self.tables.calendar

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
            ("Hours with whole batches and start-up", self.calendar.hours, "h"),
            ("Hours of changeovers", self.calendar.changeover_hours or None, "h"),
            ("Chance of meeting the demand", None if chance is None else 100 * chance, "%"),
            ("Revenue", performance.revenue, plant.currency),
        ]
        rows: list[list[Cell]] = [["Plant", None, plant.name], ["Status", None, result.status]]
        rows += [[name, value, unit] for name, value, unit in figures if value is not None]
        rows += [["Main bottleneck", None, performance.bottleneck]]
        rows += [[f"Set {name}", None, value] for name, value in plant.origin.overrides]
        rows += [["Note", None, note] for note in result.notes]
        rows += [["Note", None, note] for note in schedule_tables.overrun_warning(self.calendar)]
        rows += [["Note", None, note] for note in schedule_tables.omissions(self.calendar)]
        rows += [["Warning", None, warning] for warning in self.warnings]
        return Table("Summary", ["Figure", Column("Value"), "Unit or text"], rows)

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
        plant, result, schedules = self.plant, self.result, self.calendar.schedules
        return render(
            "report/page.html.j2",
            plant=plant,
            result=result,
            document=self,
            tables=self.tables,
            file=PurePath(plant.origin.file).name,
            sentences=[*result_tables.verdict(plant, result), *self.tables.model_hours()],
            flowsheet=flowsheet(plant, self.design),
            costs=charts.costs(self.performance, self.design.cost),
            calendar=CalendarChart(self.calendar) if schedules else None,
            hours=schedule_tables.hours_table(self.calendar),
            gantts={plant.products[i].name: Gantt(each) for i, each in schedules.items()},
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
                schedule_tables.hours_table(self.calendar),
                schedule_tables.calendar_table(self.calendar),
                schedule_tables.batch_list(self.calendar),
                self.revenue(),
                result_tables.sensitivity_table(result),
                result_tables.alternatives_table(plant, result),
                result_tables.methods_table(result),
                Table("Source", [PurePath(plant.origin.file).name], source),
            ]
        )
