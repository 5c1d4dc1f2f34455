"""The exact solver's entry point: the best points of a program, and a bound on all others."""

from collections.abc import Iterable
from typing import NamedTuple

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.repair import Check
from mbpd_dsl.exact.tree import FINEST_MARGIN, Tree
from mbpd_dsl.program.eliminate import eliminate_batches
from mbpd_dsl.program.form import Point, Program


class Proof(NamedTuple):
    """`points` passed the check, are of different structures, and the best is first.

    No point has an objective under `bound`, a logarithm, which is infinite where there is none.
    `complete` says that the list is proven too. `rejections` has a fault for each set of choices
    whose every point failed the check, and `notes` tell the user of the LP solver's troubles.
    """

    points: list[Point]
    bound: float
    complete: bool
    nodes: int
    rejections: list[str]
    notes: list[str]


def solve(
    program: Program,
    check: Check,
    clock: Clock,
    gap: float,
    starts: Iterable[Point] = (),
    count: int = 1,
) -> Proof:
    """Search for the `count` best structures, from checked points to `start` with."""
    layout = Layout(eliminate_batches(program))
    pool = Pool(layout, count)
    tree = Tree(layout, check, pool, clock, gap)
    for point in starts:
        pool.offer(point)
    tree.resize(gap / 10)
    with clock.share(0.99):
        tree.search()
        complete = not tree.stopped and not tree.failures
    tree.resize(FINEST_MARGIN)
    notes = []
    if tree.failures:
        notes.append(f"{tree.failures} LPs ended with no verdict; none of them pruned a node.")
    if tree.lp.refused:
        notes.append(f"The LP solver refused {tree.lp.refused} cuts; the bound holds without them.")
    return Proof(pool.points, tree.bound, complete, tree.nodes, [*tree.rejections.values()], notes)
