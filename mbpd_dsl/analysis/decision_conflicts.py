"""Which requirements, options or limit on the tanks leave a plant with no design."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.conflicts import Conflict, limit_conflicts
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.text import listed
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.model.decided import without_owned
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.points import own_check
from mbpd_dsl.program.relax import relax
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.horizon import HORIZON
from mbpd_dsl.program.rules.requirements import requirement_figure


def decision_conflicts(plant: Plant, clock: Clock) -> Iterator[Conflict]:
    """Drop rules for as long as no horizon would do, which leaves a set of which each one is to
    blame. Precondition: no horizon would do."""
    if plant.max_tanks is not None and _is_hopeless(free := replace(plant, max_tanks=None), clock):
        plant = free
    for requirement in plant.requirements:
        others = tuple(each for each in plant.requirements if each is not requirement)
        if _is_hopeless(free := replace(plant, requirements=others), clock):
            plant = free
    titles = [requirement.title for requirement in plant.requirements]
    titles += [f"max_tanks = {plant.max_tanks}"] * (plant.max_tanks is not None)
    if titles:
        together = " together" * (len(titles) > 1)
        sentence = f"no design within the plant's limits keeps {listed(titles)}{together}"
        yield sentence, [requirement_figure(requirement) for requirement in plant.requirements]
    elif found := list(_in_every_option(without_owned(plant))):
        yield from found
    else:
        yield "the limits on batches, sizes and fills contradict each other", []


def _is_hopeless(plant: Plant, clock: Clock) -> bool:
    timeless, _ = relax(program_of(plant), HORIZON.__eq__)
    return solve(timeless, own_check(timeless), clock, 0.99).bound == math.inf


def _in_every_option(plant: Plant) -> Iterator[Conflict]:
    program = program_of(plant)
    yield from limit_conflicts(program)
    for stage in (stage for stage in plant.stages if stage.options):
        gates = (
            program.number("built", stage=own.name, option=own.option) for own in stage.options
        )
        found = [list(limit_conflicts(fix(program, {gate: 1}))) for gate in gates]
        yield from (conflict for own in found for conflict in own if all(found))
