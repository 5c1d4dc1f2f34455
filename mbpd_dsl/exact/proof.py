"""The exact solver's entry point: the best points of a program, and a bound on all others."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.floors import Floor, open_options, with_floors
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.exact.pool import Pool
from mbpd_dsl.exact.repair import Check
from mbpd_dsl.exact.tree import FINEST_MARGIN, Tree
from mbpd_dsl.program.eliminate import eliminate_batches
from mbpd_dsl.program.form import Point, Program

_MANY_COMBINATIONS = 64  # of options, from which their floors repay the time that they take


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
    if math.prod(map(len, open_options(program))) < _MANY_COMBINATIONS:
        return _search(program, check, clock, gap, starts, count)
    first = _search(program, check, clock, gap, starts, count, most=0)
    if first.complete or not first.points or clock.expired:
        return first
    with clock.share(0.2):
        wider, floors = with_floors(program, first.points[0], partial(_rough_bound, clock), clock)
    given = [[*point, *[-math.inf] * len(floors)] for point in first.points]
    second = _search(wider, check, clock, gap, given, count, floors)
    own = dict(zip(map(id, given), first.points, strict=True))
    points = [own.get(id(point), point[: len(program.variables)]) for point in second.points]
    bound, nodes = max(first.bound, second.bound), first.nodes + second.nodes
    return second._replace(points=points, bound=bound, nodes=nodes)


def _rough_bound(clock: Clock, program: Program) -> float:
    layout = Layout(eliminate_batches(program))
    tree = Tree(layout, lambda _: "", Pool(layout), clock, 1e-3)
    tree.search(most=50)
    return tree.bound


def _search(
    program: Program,
    check: Check,
    clock: Clock,
    gap: float,
    starts: Iterable[Point],
    count: int,
    floors: Sequence[Floor] = (),
    most: float = math.inf,
) -> Proof:
    layout = Layout(eliminate_batches(program))
    pool = Pool(layout, count)
    tree = Tree(layout, check, pool, clock, gap, floors)
    for point in starts:
        pool.offer(point)
    tree.resize(gap / 10)
    with clock.share(0.99):
        tree.search(most)
        complete = tree.is_finished and not tree.failures
    tree.resize(FINEST_MARGIN)
    notes = []
    if tree.failures:
        notes.append(f"{tree.failures} LPs ended with no verdict; none of them pruned a node.")
    if tree.lp.refused:
        notes.append(f"The LP solver refused {tree.lp.refused} cuts; the bound holds without them.")
    return Proof(pool.points, tree.bound, complete, tree.nodes, [*tree.rejections.values()], notes)
