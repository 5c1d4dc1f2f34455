"""The best values for the choices that a file of equipment leaves open."""

from collections.abc import Mapping
from dataclasses import replace

from mbpd_dsl.analysis.capacity import least_horizon
from mbpd_dsl.model.decided import with_options, without_owned
from mbpd_dsl.model.design import Choices
from mbpd_dsl.model.operation import Stages, Tanks
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.designs import choice_values, design_at, equipment_values
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.form import Program
from mbpd_dsl.program.idle import drop_idle
from mbpd_dsl.program.rules import formulate


def equipped(plant: Plant, stages: Stages, tanks: Tanks, choices: Choices) -> Program:
    """The program with the equipment and those choices held, whatever their limits."""
    program = formulate(plant)
    held = equipment_values(program, stages, tanks) | choice_values(program, choices)
    return drop_idle(fix(program, held))


def leaves_open(plant: Plant, given: Choices) -> bool:
    counts = (len(own) if isinstance(own, Mapping) else 1 for own in given.values())
    return sum(counts) < sum(len(choice.limits) for choice in plant.choices)


def fastest_choices(plant: Plant, stages: Stages, tanks: Tanks, given: Choices) -> Choices:
    """All the choices: those that are given, and the rest as they need the fewest hours.

    If none keep the requirements, those on the equipment are set aside, and then all. If no batch
    can pass even so, each open choice has its least value.
    """
    if not leaves_open(plant, given):
        return given
    plant = with_options(without_owned(plant), {j: units.option for j, units in stages.items()})
    on_choices = tuple(r for r in plant.requirements if not any(n.stage for n in r.names))
    for kept in dict.fromkeys((plant.requirements, on_choices, ())):
        program = equipped(replace(plant, requirements=kept, max_tanks=None), stages, tanks, given)
        if point := least_horizon(program):
            return design_at(program, point).choices
    return design_at(program, program.box[0]).choices
