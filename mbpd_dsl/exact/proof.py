"""The exact solver's entry points: the cheapest design, and the best sizes for a structure."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact import audit
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.tree import FINEST_MARGIN, Tree
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Count, Plant
from mbpd_dsl.model.result import DEFAULT_GAP, rejection


@dataclass(frozen=True)
class Proof:
    """`designs` are checked, of different structures, and the best is first.

    No design is better than `bound`, which is infinite where there is none, and None where the
    proof is withdrawn. `complete` says that the list is proven too. `rejected` counts the designs
    that failed the checker, and `notes` tell the user of whatever went wrong.
    """

    designs: tuple[Design, ...]
    bound: float | None
    complete: bool
    nodes: int
    rejected: int
    notes: tuple[str, ...]


def solve(
    form: Formulation,
    clock: Clock,
    gap: float = DEFAULT_GAP,
    starts: Iterable[Design] = (),
    count: int = 1,
) -> Proof:
    """Search for the `count` best structures, from checked designs to `start` with.

    The proof stands only if every checked design satisfies the program and lies above the bound.
    """
    pool = Pool(form, count)
    tree = Tree(form, pool, clock, gap)
    for design in starts:
        tree.offer(design)
    tree.resize(gap / 10)
    with clock.share(0.99):
        tree.search()
        complete = not tree.stopped and not tree.failures
    tree.resize(FINEST_MARGIN)
    notes, bound = list(_troubles(tree)), None
    if tree.contradiction:
        notes.append(withdrawal(tree.contradiction))
    elif pool.best_value < tree.bound - audit.TOLERANCE:
        notes.append(withdrawal("a design that passed the check lies below its bound"))
    else:
        bound = form.from_value(tree.bound)
        if form.goal == "cost" and pool.best:
            bound = min(bound, pool.best.cost)  # by rounding only, as was just seen
    complete = complete and bound is not None
    return Proof(tuple(pool.designs), bound, complete, tree.nodes, len(tree.rejections), (*notes,))


def withdrawal(reason: str) -> str:
    return f"The proof is withdrawn: {reason}. This is a fault in mbpd-dsl; please report it."


def _troubles(tree: Tree) -> Iterator[str]:
    if tree.failures:
        yield f"{tree.failures} LPs ended with no verdict; none of them pruned a node."
    if tree.lp.refused:
        yield f"The LP solver refused {tree.lp.refused} cuts; the bound holds without them."
    if tree.rejections:
        yield rejection("exact", list(tree.rejections.values()))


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
