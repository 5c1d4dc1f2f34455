"""The exact solver's entry point: the best points of a program, and a bound on all others."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.designer import FINEST_MARGIN
from mbpd_dsl.exact.floors import Floor, open_options, with_floors
from mbpd_dsl.exact.repair import Check
from mbpd_dsl.exact.tree import Tree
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
    jobs: int = 1,
) -> Proof:
    """Search for the `count` best structures, from checked points to `start` with, in `jobs`
    processes at most."""
    if math.prod(map(len, open_options(program))) < _MANY_COMBINATIONS:
        return _search(program, check, clock, gap, starts, count, jobs)
    first = _search(program, check, clock, gap, starts, count, most=0)
    if first.complete or not first.points or clock.expired:
        return first
    with clock.share(0.2):
        wider, floors = with_floors(program, first.points[0], partial(_rough_bound, clock), clock)
    given = [[*point, *[-math.inf] * len(floors)] for point in first.points]
    second = _search(wider, check, clock, gap, given, count, jobs, floors)
    own = dict(zip(map(id, given), first.points, strict=True))
    points = [own.get(id(point), point[: len(program.variables)]) for point in second.points]
    bound, nodes = max(first.bound, second.bound), first.nodes + second.nodes
    return second._replace(points=points, bound=bound, nodes=nodes)


def _rough_bound(clock: Clock, program: Program) -> float:
    tree = Tree(program, lambda _: "", clock, 1e-3)
    tree.search(most=50)
    return tree.bound


def _search(
    program: Program,
    check: Check,
    clock: Clock,
    gap: float,
    starts: Iterable[Point],
    count: int,
    jobs: int = 1,
    floors: Sequence[Floor] = (),
    most: float = math.inf,
) -> Proof:
    tree = Tree(program, check, clock, gap, count, floors, jobs)
    for point in starts:
        tree.pool.offer(point)
    tree.resize(gap / 10)
    with clock.share(0.99):
        tree.search(most)
        complete = tree.is_finished and not tree.account.failures
    tree.resize(FINEST_MARGIN)
    (_, nodes, failures, refused), notes = tree.account, []
    if failures:
        notes.append(f"{failures} LPs ended with no verdict; none of them pruned a node.")
    if refused:
        notes.append(f"The LP solver refused {refused} cuts; the bound holds without them.")
    if tree.lost_workers:
        notes.append(f"{tree.lost_workers} of the workers ended early; the others did their work.")
    return Proof(tree.pool.points, tree.bound, complete, nodes, tree.rejections, notes)
