"""What a file of equipment leaves open: its choices, and the way in which owned units serve."""

import math
from collections.abc import Mapping
from dataclasses import replace

from mbpd_dsl.analysis.capacity import least_horizon
from mbpd_dsl.model.checker import TOLERANCE
from mbpd_dsl.model.decided import with_options, without_owned
from mbpd_dsl.model.design import Choices, Stages, Tanks
from mbpd_dsl.model.in_use import in_use, only_met
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.designs import choice_values, design_at, equipment_values
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.form import Point, Program
from mbpd_dsl.program.idle import drop_idle
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import settle, total
from mbpd_dsl.program.rules import formulate


def equipped(plant: Plant, stages: Stages, tanks: Tanks, choices: Choices) -> Program:
    """Write the program with the equipment and those choices held, whatever their limits."""
    program = formulate(in_use(plant, stages))
    held = equipment_values(program, stages, tanks) | choice_values(program, choices)
    return drop_idle(fix(program, held))


def breaks_a_limit(plant: Plant, stages: Stages, tanks: Tanks, choices: Choices) -> bool:
    """Whether a count, a size, a tank or a choice is outside its limits, however it is run."""
    program = formulate(in_use(plant, stages), links=False)
    held = equipment_values(program, stages, tanks) | choice_values(program, choices)
    for n, value in held.items():
        own = program.variables[n]
        nearest = own.values or (min(max(value, own.low), own.high),)
        if not any(math.isclose(value, each, rel_tol=2 * TOLERANCE) for each in nearest):
            return True
    return False


def with_nothing_more_to_buy(program: Program, point: Point) -> Program:
    """Hold what the investment at a point rests on. Precondition: the equipment is held.

    A choice that a price depends on keeps its value. Owned units may serve in another way only if
    no more of their item is then bought.
    """
    terms, variables = program.investment.sums.get(Key(), ()), program.variables
    choices = {*program.numbers("choice").values(), *program.numbers("own_choice").values()}
    priced = (n for term in terms if total([term], point) for n in term.slopes)
    held = {n: variables[n].value(point[n]) for n in priced if n in choices}

    def price(gate: int) -> float:
        opened = [*point[:gate], 1.0, *point[gate + 1 :]]
        settle(program, opened, program.following("item_supply", "tank_supply"))
        return total((term for term in terms if term.gate == gate), opened)

    for group in (group for group in program.gate_groups if variables[group.gates[0]].follows):
        prices = {gate: price(gate) for gate in group.gates}
        paid = sum(own for gate, own in prices.items() if point[gate])
        held |= {gate: 0 for gate, own in prices.items() if own > paid * (1 + TOLERANCE)}
    return fix(program, held)


def leaves_open(plant: Plant, stages: Stages, given: Choices) -> bool:
    """Whether some choice has no value, for the plant or for a product that meets it."""
    for choice in in_use(plant, stages).choices:
        own = given.get(choice.name)
        if own is None or (isinstance(own, Mapping) and not own.keys() >= {*(choice.met_by or ())}):
            return True
    return False


def fastest_choices(plant: Plant, stages: Stages, tanks: Tanks, given: Choices) -> Choices:
    """Complete the choices that are given with those that need the fewest hours.

    If none keep the requirements, those on the equipment are set aside, and then all. If no batch
    can pass even so, each open choice has its least value.
    """
    plant = in_use(plant, stages)
    if not leaves_open(plant, stages, given):
        return only_met(plant, given)
    plant = with_options(without_owned(plant), {j: units.option for j, units in stages.items()})
    on_choices = tuple(r for r in plant.requirements if not any(n.stage for n in r.names))
    for kept in dict.fromkeys((plant.requirements, on_choices, ())):
        program = equipped(replace(plant, requirements=kept, max_tanks=None), stages, tanks, given)
        if point := least_horizon(program):
            return design_at(program, point).choices
    return design_at(program, program.box[0]).choices
