"""The design report: one self-contained page, or the same tables as a workbook."""

import re
from pathlib import PurePath

from mbpd_dsl.analysis.performance import FULL
from mbpd_dsl.common.templating import render
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.reports.design import cost_tables, profit_tables
from mbpd_dsl.reports.design.decision_tables import decisions_note, other_options_table
from mbpd_dsl.reports.design.design_tables import DesignTables
from mbpd_dsl.reports.design.flowsheet import flowsheet
from mbpd_dsl.reports.plant.plant_tables import price_tables
from mbpd_dsl.reports.render.drawing import Drawing
from mbpd_dsl.reports.render.spreadsheets import to_workbook
from mbpd_dsl.reports.render.table import Cell, Column, Table, money, show
from mbpd_dsl.reports.result import charts, result_tables
from mbpd_dsl.reports.schedule import schedule_tables
from mbpd_dsl.reports.schedule.calendar_chart import CalendarChart
from mbpd_dsl.reports.schedule.gantt import Gantt


class Document:
    """Makes the page and the workbook of a result, whose design was checked against `plant`."""

    def __init__(self, plant: Plant, result: Result) -> None:
        assert result.design
        self.plant, self.result, self.design = plant, result, result.design
        self.tables = DesignTables(plant, self.design, result.sensitivities)
        self.performance, self.calendar = self.tables.performance, self.tables.calendar
        self.economics = self.tables.economics
        self.cost_warnings = list(cost_tables.whole_batch_warning(plant, self.economics))
        self.earnings = list(profit_tables.earnings(plant, self.economics))

    @property
    def warnings(self) -> list[str]:
        """The result's and the plant's warnings, each once, whichever path read the plant."""
        both = (*self.result.warnings, *map(str, self.plant.warnings))
        return list({re.sub(r"^.*?(:\d+:\d+: )", r"\1", text): text for text in both}.values())

    def summary(self) -> Table:
        plant, result, performance = self.plant, self.result, self.performance
        gap, chance, found = result.gap, performance.chance, self.economics
        parts = [
            ("Investment", found.investment, plant.currency),
            ("Capital charge", 100 * plant.capital_charge, "% of the investment"),
            ("Running cost", found.running_cost, plant.currency),
        ]
        figures = [
            ("Cost", self.design.cost, plant.currency),
            *([] if plant.cost_is_investment else parts),
            ("Lower bound", result.lower_bound, plant.currency),
            ("Proven gap", None if gap is None else 100 * gap, "%"),
            ("Horizon", plant.horizon, "h"),
            ("Hours used", self.design.hours_used, "h"),
            ("Hours with whole batches and start-up", self.calendar.hours, "h"),
            *((f"Hours of {part}", h, "h") for part, h in self.tables.evaluated.downtime.items()),
            ("Chance of meeting the demand", None if chance is None else 100 * chance, "%"),
            ("Revenue", performance.revenue, plant.currency),
            ("Profit", found.profit, plant.currency),
            ("Payback", found.payback, "horizons"),
        ]
        rows: list[list[Cell]] = [["Plant", None, plant.name], ["Status", None, result.status]]
        rows += [[name, value, unit] for name, value, unit in figures if value is not None]
        rows += [["Main bottleneck", None, performance.bottleneck]]
        rows += [[f"Set {name}", None, value] for name, value in plant.origin.overrides]
        rule = [] if plant.cost_is_investment else [cost_tables.cost_rule(plant)]
        revamp = self.tables.revamp_summary()
        notes = *result.notes, *revamp, *rule, *self.cost_warnings, *self.earnings
        rows += [["Note", None, note] for note in notes]
        rows += [["Note", None, note] for note in schedule_tables.overrun_warning(self.calendar)]
        rows += [["Note", None, note] for note in schedule_tables.omissions(self.calendar)]
        rows += [["Warning", None, warning] for warning in self.warnings]
        return Table("Summary", ["Figure", Column("Value"), "Unit or text"], rows)

    def cost_charts(self) -> dict[str, Drawing]:
        """Chart the investment and the running cost by item, each under its title."""
        found, plain = self.economics, self.plant.cost_is_investment
        bought = [
            (f"{j}.{name}", item.investment)
            for j, stage in found.stages.items()
            for name, item in stage.items.items()
        ]
        bought += [(f"tank after {j}", tank.investment) for j, tank in found.tanks.items()]
        bought += [(name, own.investment) for name, own in found.others.items() if own.investment]
        bought = [(name, price) for name, price in bought if price or not self.plant.is_revamp]
        parts = cost_tables.items(found)
        sums = {
            "Cost by item" if plain else "Investment by item": bought,
            "Running cost by item": [(name, c.running_cost) for name, c in parts if c.running_cost],
        }
        return {title: chart for title in sums if (chart := charts.costs(title, sums[title]))}

    def breakdown(self) -> list[Table]:
        running = cost_tables.running_by_product(self.tables.evaluated, self.economics)
        return [self.tables.stage_costs(), self.tables.product_costs(), running]

    def page(self) -> str:
        plant, result, schedules = self.plant, self.result, self.calendar.schedules
        sentences = [
            *result_tables.verdict(plant, result),
            *self.tables.revamp_summary(),
        ]
        sentences += [*self.tables.model_hours(), *result_tables.spare_hours(self.tables, result)]
        if not plant.cost_is_investment:
            sentences.insert(1, cost_tables.cost_rule(plant))
        return render(
            "report/page.html.j2",
            plant=plant,
            result=result,
            document=self,
            tables=self.tables,
            file=PurePath(plant.origin.file).name,
            sentences=sentences,
            flowsheet=flowsheet(self.tables.evaluated),
            costs=self.cost_charts(),
            prices=price_tables(plant),
            calendar=CalendarChart(self.calendar) if schedules else None,
            hours=schedule_tables.hours_table(self.calendar),
            gantts={plant.products[i].name: Gantt(each) for i, each in schedules.items()},
            sensitivities=charts.sensitivities(result),
            cost_figures=result_tables.cost_figures_note(result.sensitivities, charts.STRONGEST),
            decisions_note=decisions_note(result, charts.STRONGEST)
            + result_tables.unknown_slopes_note(result),
            decisions=[
                self.tables.choices(),
                self.tables.requirements(),
                other_options_table(result),
            ],
            alternatives=result_tables.alternatives_table(plant, result),
            convergence=charts.convergence(result),
            methods=result_tables.methods_table(result),
            show=show,
            money=money,
            FULL=FULL,
        )

    def workbook(self) -> bytes:
        origin = self.plant.origin
        source = [[line] for line in origin.text.split("\n")]
        return to_workbook([*self.sheets(), Table("Source", [PurePath(origin.file).name], source)])

    def sheets(self) -> list[Table]:
        plant, result = self.plant, self.result
        by_item = [] if plant.cost_is_investment else [cost_tables.by_item(plant, self.economics)]
        return [
            self.summary(),
            *self.tables.main(),
            self.tables.time_use(),
            self.tables.size_use(),
            schedule_tables.hours_table(self.calendar),
            schedule_tables.calendar_table(self.calendar),
            schedule_tables.batch_list(self.calendar),
            *by_item,
            *self.breakdown(),
            self.tables.revenue(),
            *price_tables(plant),
            result_tables.sensitivity_table(result),
            other_options_table(result),
            result_tables.alternatives_table(plant, result),
            result_tables.methods_table(result),
        ]
