"""The model, a file for each kind of rule."""

from dataclasses import replace

from mbpd_dsl.model.design import Stages
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.form import Program
from mbpd_dsl.program.idle import drop_idle
from mbpd_dsl.program.rules import (
    campaigns,
    horizon,
    investment,
    options,
    owned,
    requirements,
    revenue,
    running,
    tanks,
    times,
    vessels,
)
from mbpd_dsl.program.rules.variables import Model

RULES = [
    options.add,
    requirements.add,
    vessels.add,
    tanks.add,
    times.add,
    campaigns.add,
    owned.add,
    investment.add,
    running.add,
    revenue.add,
]
"""Their order decides only that in which the exports print them."""
TOTALS = horizon.add, investment.charge_capital, running.charge_hours
"""The rules on what those add up to."""


def drafted(plant: Plant) -> Model:
    """Declare every rule, without yet writing out its terms."""
    model = Model(plant)
    for add in (*RULES, *TOTALS):
        add(plant, model)
    return model


def formulate(plant: Plant, links: bool = True) -> Program:
    """Write a plant as a program. What does not solve it is quicker without the `links`."""
    unbuilt = tuple(stage.name for stage in plant.stages if not stage.is_built)
    return replace(drafted(plant).finish(links), unbuilt=unbuilt)


def program_of(plant: Plant, stages: Stages | None = None) -> Program:
    """Write the program to solve, without what bears on no optimum. A stage that nothing uses is
    not built, unless it is among the `stages` of a design."""
    return drop_idle(formulate(in_use(plant, stages)))
