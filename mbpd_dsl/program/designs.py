"""Between a program's points and designs in the user's names."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Campaign, Choices, Design, StageDesign
from mbpd_dsl.model.operation import Stages, Tanks
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Key
from mbpd_dsl.program.draft import NO_COST
from mbpd_dsl.program.form import Point, Program, Variable, exp
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.points import cost_at, fitting_batch, settle, sum_at, total

_TINY = math.log(1e-3)


def equipment_values(program: Program, stages: Stages, tanks: Tanks) -> dict[int, float]:
    """The value of each variable that the equipment decides. What is absent has its least size."""
    numbers, variables, values = program.numbers, program.variables, dict[int, float]()
    for j, units in stages.items():
        values[numbers("out_of_phase")[j,]] = float(units.out_of_phase or 1)
        values[numbers("in_phase")[j,]] = units.in_phase or 1
    values |= {n: int(o == (stages[j].option or "")) for (j, o), n in numbers("built").items()}
    values |= {n: int(j in tanks) for (j,), n in numbers("has_tank").items()}
    values |= {n: stages[j].sizes[k] for (j, k), n in numbers("named_size").items()}
    for name in ("size", "new_item_size", "tank_size", "new_tank_size"):
        for key, n in numbers(name).items():
            own, size = variables[n], variables[n].low
            if own.gate is None or values[own.gate]:
                size = tanks[key[0]] if len(key) == 1 else stages[key[0]].sizes.get(key[-1], 0)
            values[n] = _nearest(own, size) if name.startswith("new") else size
    return values


def _nearest(variable: Variable, value: float) -> float:
    allowed = min(max(value, variable.low), variable.high)
    return min(variable.values, key=lambda each: abs(each - value), default=allowed)


def choice_values(program: Program, choices: Choices) -> dict[int, float]:
    """The value of the variable of each choice that is given, and that its product meets."""
    given: dict[Key, float] = {}
    for c, value in choices.items():
        given |= (
            {(i, c): v for i, v in value.items()} if isinstance(value, Mapping) else {(c,): value}
        )
    numbers = {**program.numbers("choice"), **program.numbers("own_choice")}
    return {numbers[key]: value for key, value in given.items() if key in numbers}


def point_of(program: Program, design: Design) -> Point:
    """What the design does not state, such as the paces, gets the least value that it can have."""
    values = equipment_values(program, design.stages, design.tanks)
    values |= choice_values(program, design.choices)
    values |= {n: design.products[i].batch[j] for (i, j), n in program.numbers("batch").items()}
    values[program.numbers("total")[()]] = max(design.cost, NO_COST)
    point = [v.place(values.get(n, v.low)) for n, v in enumerate(program.variables)]
    settle(program, point, [n for n in range(len(point)) if n not in values])
    return point


def design_at(program: Program, point: Point) -> Design:
    """It has not been through the checker."""
    point, variables, numbers = list(point), program.variables, program.numbers
    restore(program, point, point)

    def value(name: str, *key: str) -> float:
        return variables[n := numbers(name)[key]].value(point[n])

    sizes: dict[str, dict[str, float]] = {j: {} for (j,) in numbers("in_phase")}
    options = {j: o for j, o in numbers("built") if value("built", j, o) > 0.5}
    for key in numbers("size"):
        if not options or key[1] == options[key[0]]:
            sizes[key[0]][key[-1]] = value("size", *key)
    stages = {}
    for j, own in sizes.items():
        counts = round(value("out_of_phase", j)), round(value("in_phase", j))
        counts = (0, 0) if j in program.unbuilt else counts
        stages[j] = StageDesign(*counts, own, option=options.get(j) or None)
    choices: dict[str, Any] = {c: value("choice", c) for (c,) in numbers("choice")}
    for i, c in numbers("own_choice"):
        choices.setdefault(c, {})[i] = value("own_choice", i, c)
    tanks = {j: value("tank_size", j) for (j,) in numbers("tank_size") if value("has_tank", j)}
    products = {
        i[0]: Campaign(
            total(program.hours.sums.get(i, ()), point),
            {j: exp(point[n]) for j, n in zip(stages, line, strict=True)},
            round(value("batches", *i)) if i in numbers("batches") else None,
        )
        for i, line in zip(numbers("pace"), program.lines, strict=True)
    }
    hours = sum(campaign.hours for campaign in products.values())
    bought, running = sum_at(program.investment, point), sum_at(program.running, point)
    design = Design(cost_at(program, point), hours, stages, tanks, products, choices=choices)
    return replace(design, investment=bought, running_cost=running)


def tidy(plant: Plant, program: Program, design: Design, point: Point | None = None) -> Design:
    """A checked design without its tiny batches, if it still passes and costs no more."""
    point = point or point_of(program, design)
    if (filled := without_tiny_batches(program, point)) != point:
        fuller = design_at(program, filled)
        design = design if fuller.cost > design.cost or check_design(plant, fuller) else fuller
    return design


def without_tiny_batches(program: Program, point: Point) -> Point:
    """Replace batches under a thousandth of what fits by those that fit, if they are no slower.

    Solvers take the least batch that keeps the pace, which can be absurd in a vessel of set size.
    Whole batches are left as they are: larger ones would make more than the demand.
    """
    filled, (up, down) = list(point), program.sides
    for product, line in zip(program.numbers("pace"), program.lines, strict=True):
        if product in program.numbers("batches"):
            continue
        fits = fitting_batch(program, line, (rule for n in line for rule in down[n]), point, point)
        if max(point[n] for n in line) < fits + _TINY and any(up[n] or down[n] for n in line):
            filled[line[0] : line[-1] + 1] = [fits] * len(line)
    if filled != point:
        settle(program, filled, program.numbers("pace").values())
    return filled
