"""The model, a file for each kind of rule."""

from dataclasses import replace

from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.operation import Stages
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
    unbuilt = tuple(stage.name for stage in plant.stages if not stage.is_built)
    return replace(model.finish(links), unbuilt=unbuilt)


def program_of(plant: Plant, stages: Stages | None = None) -> Program:
    """The program to solve: without what bears on no optimum. A stage that nothing uses is not
    built, unless it is among the `stages` of a design."""
    return drop_idle(formulate(in_use(plant, stages)))
