"""Turns a design, in the user's names, into a program's point, and back."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.design import Campaign, Choices, Design, StageDesign, Stages, Tanks
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.draft import NO_COST
from mbpd_dsl.program.form import Point, Program, Variable, exp
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import fitting_batch, settle, sum_at, total

_TINY = math.log(1e-3)


def equipment_values(program: Program, stages: Stages, tanks: Tanks) -> dict[int, float]:
    """Give each variable that the equipment decides its value. What is absent has its least."""
    numbers, variables, values = program.numbers, program.variables, dict[int, float]()
    for name in COUNTS:
        values |= {n: getattr(stages[k.stage], name) or 1 for k, n in numbers(name).items()}
    for key, n in numbers("built").items():
        values[n] = int(key.option == (stages[key.stage].option or ""))
    values |= {n: int(key.stage in tanks) for key, n in numbers("has_tank").items()}
    for name in ("named_size", "size", "new_item_size", "tank_size", "new_tank_size"):
        for key, n in numbers(name).items():
            own, size = variables[n], variables[n].low
            if own.gate is None or values[own.gate]:
                size = stages[key.stage].sizes.get(key.item, 0) if key.item else tanks[key.stage]
            values[n] = _nearest(own, size) if name.startswith("new") else size
    return values


def _nearest(variable: Variable, value: float) -> float:
    allowed = min(max(value, variable.low), variable.high)
    return min(variable.values, key=lambda each: abs(each - value), default=allowed)


def choice_values(program: Program, choices: Choices) -> dict[int, float]:
    """Give the variable of each choice that is given, and that its product meets, its value."""
    values = {}
    for key, n in {**program.numbers("choice"), **program.numbers("own_choice")}.items():
        own = choices.get(key.choice)
        if value := own.get(key.product) if isinstance(own, Mapping) else own:
            values[n] = value
    return values


def point_of(program: Program, design: Design) -> Point:
    """Turn a design into a point. What it does not state, such as a pace, is the least possible."""
    values = equipment_values(program, design.stages, design.tanks)
    values |= choice_values(program, design.choices)
    for key, n in program.numbers("batch").items():
        values[n] = design.products[key.product].batch[key.stage]
    values[program.number("total")] = max(design.cost, NO_COST)
    point = [v.place(values.get(n, v.low)) for n, v in enumerate(program.variables)]
    settle(program, point, [n for n in range(len(point)) if n not in values])
    return point


def design_at(program: Program, point: Point) -> Design:
    """Turn a point into a design, which has not been through the checker."""
    point, variables, numbers = list(point), program.variables, program.numbers
    restore(program, point, point)

    def values(name: str) -> dict[Key, float]:
        return {key: variables[n].value(point[n]) for key, n in numbers(name).items()}

    options = {key.stage: key.option for key, gate in values("built").items() if gate > 0.5}
    sizes: dict[str, dict[str, float]] = {key.stage: {} for key in numbers("in_phase")}
    for key, size in values("size").items():
        if key.option == options.get(key.stage):
            sizes[key.stage][key.item] = size
    stages, (across, down) = {}, map(values, COUNTS)
    for key in across:
        j = key.stage
        counts = (0, 0) if j in program.unbuilt else (round(across[key]), round(down[key]))
        stages[j] = StageDesign(*counts, sizes[j], option=options.get(j) or None)
    choices: dict[str, Any] = {key.choice: value for key, value in values("choice").items()}
    for key, value in values("own_choice").items():
        choices.setdefault(key.choice, {})[key.product] = value
    standing, batches = values("has_tank"), values("batches")
    tanks = {key.stage: size for key, size in values("tank_size").items() if standing[key]}
    products = {
        key.product: Campaign(
            total(program.hours.sums.get(key, ()), point),
            {j: exp(point[n]) for j, n in zip(stages, line, strict=True)},
            round(batches[key]) if key in batches else None,
        )
        for key, line in program.lines.items()
    }
    hours = sum(campaign.hours for campaign in products.values())
    bought, running = sum_at(program.investment, point), sum_at(program.running, point)
    design = Design(sum_at(program.cost, point), hours, stages, tanks, products, choices=choices)
    return replace(design, investment=bought, running_cost=running)


def tidy(plant: Plant, program: Program, design: Design, point: Point | None = None) -> Design:
    """Rid a checked design of its tiny batches, if it then still passes and costs no more."""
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
    for product, line in program.lines.items():
        if product in program.numbers("batches"):
            continue
        fits = fitting_batch(program, line, (rule for n in line for rule in down[n]), point, point)
        if max(point[n] for n in line) < fits + _TINY and any(up[n] or down[n] for n in line):
            for n in line:
                filled[n] = fits
    if filled != point:
        settle(program, filled, program.numbers("pace").values())
    return filled
