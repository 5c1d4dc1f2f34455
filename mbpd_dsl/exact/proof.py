"""The exact solver's entry points: the cheapest design, and the best sizes for a structure."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.tree import FINEST_MARGIN, Tree
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Count, Plant
from mbpd_dsl.model.result import DEFAULT_GAP


@dataclass(frozen=True)
class Proof:
    """`designs` are checked, of different structures, and the best is first.

    No design is better than `bound`, which is infinite where there is none. `complete` says that
    the list is proven too. `failures` counts the LPs that ended with no verdict.
    """

    designs: tuple[Design, ...]
    bound: float
    complete: bool
    nodes: int
    failures: int


def solve(
    form: Formulation,
    clock: Clock,
    gap: float = DEFAULT_GAP,
    starts: Iterable[Design] = (),
    count: int = 1,
) -> Proof:
    """Search for the `count` best structures, from checked designs to `start` with."""
    pool = Pool(form, count)
    for design in starts:
        pool.offer(design)
    tree = Tree(form, pool, clock, gap)
    tree.resize(gap / 10)
    with clock.share(0.99):
        tree.search()
        complete = not clock.expired and not tree.failures
    tree.resize(FINEST_MARGIN)
    bound = math.exp(tree.bound) if tree.bound < 700 else math.inf
    if form.goal == "cost" and pool.best:
        bound = min(bound, pool.best.cost)
    return Proof(tuple(pool.designs), bound, complete, tree.nodes, tree.failures)


def polish(plant: Plant, design: Design, clock: Clock) -> Design:
    """The cheapest design with the unit counts and the tanks of this one."""
    stages = []
    for stage in plant.stages:
        units, installed = design.stages[stage.name], stage.name in design.tanks
        stages.append(
            replace(
                stage,
                out_of_phase=Count(units.out_of_phase, units.out_of_phase),
                in_phase=Count(units.in_phase, units.in_phase),
                tank=replace(stage.tank, required=True) if stage.tank and installed else None,
            )
        )
    form = Formulation(replace(plant, stages=tuple(stages)))
    return solve(form, clock, starts=[design]).designs[0]
