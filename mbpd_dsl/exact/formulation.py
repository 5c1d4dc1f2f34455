"""Writes a plant as a `Program`. No bound is invented, beyond what a float can hold."""

import math
from dataclasses import dataclass, field
from math import log
from typing import Literal

import numpy as np

from mbpd_dsl.exact.cuts import Array
from mbpd_dsl.exact.program import REACH, WORKABLE, Choice, Figure, Link, Program, Term
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.formulas import cost_term, time_term
from mbpd_dsl.model.operation import batches_of, hours_needed, hours_sd, pace
from mbpd_dsl.model.plant import Count, Item, Plant, Stage, Tank

Goal = Literal["cost", "hours"]
NO_COST = 1e-150
HORIZON = Figure("horizon", "horizon")
_MOST_DIRECT = 0.9  # solving `B^p` for B divides by 1 - p, which must not swell a row


def _log(value: float) -> float:
    return log(value) if value else -REACH


@dataclass
class StageColumns:
    """`sizes` leaves out an item of size 0: one that nothing needs, and that has no least size."""

    out_of_phase: int
    in_phase: int
    sizes: dict[str, int] = field(default_factory=dict)
    tank: Link | None = None
    tank_size: int | None = None


class Formulation:
    """The objective is the logarithm of the cost, or of the hours needed over the horizon."""

    def __init__(self, plant: Plant, goal: Goal = "cost", least_log_ratio: float = 0.0) -> None:
        """`least_log_ratio` gives a `max_ratio` of 1 a coefficient, to read its price from."""
        self.plant, self.goal, self._least_log_ratio = plant, goal, least_log_ratio
        self.program = program = Program(len(plant.sized), len(plant.stages))
        self.row = {i: row for row, i in enumerate(plant.sized)}
        self.pace = {i: program.column() for i in plant.made}
        self.spread = program.column()  # of the standard deviation of the hours
        self.batches: dict[tuple[int, int], int] = {}
        """The columns of batches that a time cannot be solved for, by product and stage."""
        self.costs: list[Term] = []
        self.stages: list[StageColumns] = []
        for j, stage in enumerate(plant.stages):
            self.stages.append(self._stage(j, stage))
        self._batch_limits()
        self._horizon()
        if goal == "cost" and self.costs:
            program.sums.append(self.costs)
        # Below these, the cost is 0 to a float's precision, and the horizon is amply met.
        program.lower[program.objective] = log(NO_COST) if goal == "cost" else -1.0

    def value(self, design: Design) -> float:
        """The objective of a design."""
        if self.goal == "cost":
            return log(max(design.cost, NO_COST))
        return log(max(hours_needed(self.plant, design) / self.plant.horizon, math.exp(-1)))

    def from_value(self, value: float) -> float:
        """A bound on the objective as one on the cost, or on the hours over the horizon."""
        if value < self.program.lower[self.program.objective] + 1e-9:
            return 0.0
        return math.exp(value) if value < WORKABLE else math.inf

    def choices_of(self, design: Design) -> Array:
        """The value of each of the program's choices in a design."""
        return self._equipment_of(design)[[choice.column for choice in self.program.choices]]

    def batches_of(self, design: Design) -> Array:
        """A design's batches, by the program's rows and stages."""
        rows = [batches_of(self.plant, design, i) for i in self.row]
        return np.array(rows).reshape(self.program.shape)

    def point_of(self, design: Design, slowed: bool = False) -> Array:
        """Every column's value in a design: at its fastest paces, or slowed to fill the horizon."""
        plant, x = self.plant, self._equipment_of(design)
        hours = hours_needed(plant, design)
        slower = log(plant.horizon / hours) if slowed and 0 < hours < plant.horizon else 0.0
        x[self.program.objective] = self.value(design)
        if self.goal == "hours" and slower:
            x[self.program.objective] = 0.0
        if plant.z:
            x[self.spread] = _log(hours_sd(plant, design)) + slower
        for i, column in self.pace.items():
            x[column] = _log(pace(plant, design.stages, i, batches_of(plant, design, i))) + slower
        for (i, j), column in self.batches.items():
            x[column] = _log(batches_of(plant, design, i)[j])
        return x

    def _equipment_of(self, design: Design) -> Array:
        x = np.zeros(len(self.program.lower))
        for stage, columns in zip(self.plant.stages, self.stages, strict=True):
            units = design.stages[stage.name]
            x[columns.out_of_phase] = log(units.out_of_phase)
            x[columns.in_phase] = log(units.in_phase)
            for name, column in columns.sizes.items():
                x[column] = _log(units.sizes[name])
            if stage.tank and columns.tank:
                x[columns.tank.column] = stage.name in design.tanks
                if columns.tank_size is not None:
                    x[columns.tank_size] = _log(design.tanks.get(stage.name, stage.tank.size.low))
        return x

    def _stage(self, j: int, stage: Stage) -> StageColumns:
        columns = StageColumns(
            self._count(stage.out_of_phase, f"{stage.name}.out_of_phase"),
            self._count(stage.in_phase, f"{stage.name}.in_phase"),
        )
        for item in stage.items:
            title = f"{stage.name}.{item.name}"
            size = self._size(item, title, self._is_needed(stage, item), None)
            self._cost(item, title, size, {columns.out_of_phase: 1, columns.in_phase: 1}, None)
            if size is not None:
                columns.sizes[item.name] = size
                for i, figures in self._users(item, title):
                    room = {size: -1, columns.in_phase: -1}
                    self.program.add([Term(log(item.factor[i]), room, figures, (self.row[i], j))])
        for i in self.plant.made:
            if stage.time[i]:
                self._time(j, stage, columns, i)
        if stage.tank:
            self._tank(j, stage.tank, columns)
        return columns

    def _is_needed(self, stage: Stage, item: Item) -> bool:
        if item is stage.rate:
            return any(term.rate_power for i in self.plant.made for term in stage.time[i])
        return any(item.factor[i] for i in self.row)

    def _users(self, item: Item, title: str) -> list[tuple[int, dict[Figure, float]]]:
        return [
            (i, {Figure("factor", f"{title}: factor of {self.plant.products[i].name}"): 1.0})
            for i in self.row
            if item.factor and item.factor[i]
        ]

    def _count(self, count: Count, title: str) -> int:
        column = self.program.column(log(count.low), log(count.high))
        self.program.limits[column] = None, Figure("count", f"{title}: at most {count.high}")
        if count.free:
            values = tuple(log(n) for n in range(count.low, count.high + 1))
            self.program.choices.append(Choice(column, values, "count", len(self.stages)))
        return column

    def _size(self, item: Item, title: str, needed: bool, gate: int | None) -> int | None:
        size = item.size
        if not needed and not size.low:
            return None
        low = log(size.low) if size.low else -REACH
        priceable = ((WORKABLE - max(log(c), 0)) / max(power, 1) for c, power in item.cost)
        high = max(low, min(priceable, default=REACH)) if math.isinf(size.high) else log(size.high)
        column = self.program.column(low, high)
        least = Figure("limit", f"{title}: least size, {size.low:g} {item.unit}")
        greatest = Figure("limit", f"{title}: greatest size, {size.high:g} {item.unit}")
        if size.catalogue:
            self.program.choices.append(
                Choice(column, tuple(map(log, size.catalogue)), "size", len(self.stages), gate)
            )
            if self.goal == "cost":
                least = greatest = Figure("limit", f"{title}: its catalogue size")
        elif size.low == size.high:
            least = greatest = Figure("limit", f"{title}: fixed size, {size.low:g} {item.unit}")
        self.program.limits[column] = (
            least if size.low else None,
            greatest if size.high < math.inf else None,
        )
        return column

    def _cost(
        self, item: Item, title: str, size: int | None, times: dict[int, float], gate: int | None
    ) -> None:
        for term in item.cost:
            if size is None and term.power:
                continue
            columns = {**times, self.program.objective: -1.0}
            if size is not None and term.power:
                columns[size] = term.power
            figure = Figure("cost", f"{title}: cost {cost_term(term, 'V' if item.factor else 'R')}")
            self.costs.append(Term(log(term.coefficient), columns, {figure: 1}, gate=gate))

    def _time(self, j: int, stage: Stage, columns: StageColumns, i: int) -> None:
        """`time(B / G, R) / (M E B) <= 1`: a source of B where it can be solved for B."""
        powers = [term.batch_power for term in stage.time[i]]
        direct = len(powers) == 1 and powers[0] <= _MOST_DIRECT
        batch = None if direct or set(powers) == {1} else self.program.column()
        terms = []
        for term in stage.time[i]:
            scale = 1 / (1 - term.batch_power) if direct else 1.0
            slopes = {
                self.pace[i]: -1,
                columns.out_of_phase: -1,
                columns.in_phase: -term.batch_power,
            }
            if stage.rate and term.rate_power:
                slopes[columns.sizes[stage.rate.name]] = term.rate_power
            if batch is not None:
                slopes[batch] = term.batch_power - 1
            name = f"{stage.name}: time of {self.plant.products[i].name}, {time_term(term)}"
            scaled = {column: scale * slope for column, slope in slopes.items() if slope}
            terms.append(Term(scale * log(term.coefficient), scaled, {Figure("time", name): scale}))
        if direct:
            self.program.sources[self.row[i], j] = terms[0]
            return
        self.program.add(terms)
        if batch is not None:
            self.batches[i, j] = batch
            self.program.sources[self.row[i], j] = Term(0, {batch: 1})
            if max(powers) > 1:  # a larger batch may be too slow, so it must be this very one
                self.program.add([Term(0, {batch: -1}, batch=(self.row[i], j))])

    def _tank(self, j: int, tank: Tank, columns: StageColumns) -> None:
        program, title = self.program, f"tank after {tank.name}"
        gate, release = program.column(float(tank.required), 1), program.column(0, 0)
        ratio = Figure("limit", f"{title}: max_ratio, {tank.max_ratio:g}")
        columns.tank = Link(
            j, gate, release, max(log(tank.max_ratio), self._least_log_ratio), ratio
        )
        program.links.append(columns.tank)
        if not tank.required:
            program.choices.append(Choice(gate, (0.0, 1.0), "tank", j))
        size = columns.tank_size = self._size(tank, title, bool(self._users(tank, title)), gate)
        self._cost(tank, title, size, {release: -1}, gate)
        for i, figures in self._users(tank, title):
            assert size is not None
            sides = [
                Term(log(tank.factor[i]), {size: -1, release: -1}, figures, (self.row[i], k), gate)
                for k in (j, j + 1)
            ]
            for rule in [sides] if tank.holds == "sum" else [sides[:1], sides[1:]]:
                program.add(rule)

    def _batch_limits(self) -> None:
        stages = len(self.plant.stages)
        for i, row in self.row.items():
            name, batch = self.plant.products[i].name, self.plant.products[i].batch
            if batch.low:
                figure = Figure("limit", f"{name}: least batch, {batch.low:g} kg")
                self.program.sources[row, stages] = Term(log(batch.low), {}, {figure: 1})
            if batch.high < math.inf:
                figure = Figure("limit", f"{name}: greatest batch, {batch.high:g} kg")
                for j in range(stages):
                    self.program.add([Term(-log(batch.high), {}, {figure: -1}, (row, j))])

    def _horizon(self) -> None:
        plant, program, spread = self.plant, self.program, self.spread
        common = {program.margin: 1.0, **({program.objective: -1} if self.goal == "hours" else {})}
        hours, variances = [], []
        for i, column in self.pace.items():
            product = plant.products[i]
            if product.demand:
                figures = {Figure("demand", f"{product.name}: demand"): 1.0, HORIZON: -1}
                hours.append(
                    Term(log(product.demand / plant.horizon), {column: 1, **common}, figures)
                )
            if product.demand_sd and plant.z:
                figures = {Figure("demand", f"{product.name}: demand_sd"): 2}
                variances.append(Term(2 * log(product.demand_sd), {column: 2, spread: -2}, figures))
        if variances:
            program.add(variances)
            hours.append(Term(log(plant.z / plant.horizon), {spread: 1, **common}, {HORIZON: -1}))
        if hours:
            program.sums.append(hours)
