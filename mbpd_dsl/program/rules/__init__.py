"""The model, a file for each kind of rule."""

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
    running,
    tanks,
    times,
    vessels,
)
from mbpd_dsl.program.rules.variables import Model

RULES = (
    options,
    requirements,
    vessels,
    tanks,
    times,
    campaigns,
    horizon,
    owned,
    investment,
    running,
)
"""In order: `horizon`, `investment` and `running` take what those before them have added up."""


def formulate(plant: Plant, links: bool = True) -> Program:
    """The check for missing bounds takes each line as a whole, and is quicker without its links."""
    model = Model(plant)
    for rule in RULES:
        rule.add(plant, model)
    return model.finish(links)


def program_of(plant: Plant) -> Program:
    """The program to solve: without what bears on no optimum."""
    return drop_idle(formulate(plant))
