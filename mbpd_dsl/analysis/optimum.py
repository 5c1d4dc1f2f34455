"""A plant's cheapest designs, by the exact solver, and whether its proof stands."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from mbpd_dsl.analysis import audit
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.exact.repair import Check
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import DEFAULT_GAP, rejection
from mbpd_dsl.program.designs import design_at, point_of, tidy
from mbpd_dsl.program.fix import fix_structure
from mbpd_dsl.program.form import WORKABLE, Program
from mbpd_dsl.program.rules import program_of


class Optimum(NamedTuple):
    """What a proof came to: checked `designs` of different structures, the best first.

    No design costs less than `bound`, which is infinite where there is none, and None where the
    proof is withdrawn. `complete` says that the list is proven too. `rejected` counts the designs
    that failed the checker, and `notes` tell the user of whatever went wrong.
    """

    designs: tuple[Design, ...]
    bound: float | None
    complete: bool
    nodes: int
    rejected: int
    notes: tuple[str, ...]


def checker_of(plant: Plant, program: Program) -> Check:
    return lambda point: next(iter(check_design(plant, design_at(program, point))), "")


def cheapest(
    plant: Plant,
    program: Program,
    clock: Clock,
    gap: float = DEFAULT_GAP,
    starts: Iterable[Design] = (),
    count: int = 1,
    jobs: int = 1,
) -> Optimum:
    """Solve a plant, and withdraw the proof if a checked design breaks the program or its bound."""
    given = [(point_of(program, design), design) for design in starts]
    points = [point for point, _ in given]
    proof = solve(program, checker_of(plant, program), clock, gap, points, count, jobs)
    designs = tuple(
        next((design for start, design in given if start is point), None)
        or tidy(plant, program, design_at(program, point), point)
        for point in proof.points
    )
    notes, bound = list(proof.notes), None
    if proof.rejections:
        notes.append(rejection("exact", proof.rejections))
    if rule := audit.too_tight(plant, program, proof.points + points):
        notes.append(withdrawal(f"a design that passed the check breaks its rule {rule}"))
    elif designs and proof.points[0][program.objective] < proof.bound - audit.TOLERANCE:
        notes.append(withdrawal("a design that passed the check lies below its bound"))
    elif proof.rejections and not designs:  # a mispriced design looks like one at the very edge
        notes.append("The proof is withdrawn, since no design passed the check.")
    elif proof.bound < program.box[0][program.objective] + 1e-9:
        bound = 0.0
    else:  # it lies above the best design by rounding at most, as was just seen
        bound = math.exp(proof.bound) if proof.bound < WORKABLE else math.inf
        bound = min(bound, designs[0].cost) if designs else bound
    complete = proof.complete and bound is not None
    return Optimum(designs, bound, complete, proof.nodes, len(proof.rejections), tuple(notes))


def withdrawal(reason: str) -> str:
    return f"The proof is withdrawn: {reason}. This is a fault in mbpd-dsl; please report it."


def polish(plant: Plant, design: Design, clock: Clock) -> Design:
    """Find the cheapest design with the unit counts, the tanks and the options of this one."""
    program = program_of(plant, design.stages)
    held = fix_structure(program, point_of(program, design))
    return cheapest(plant, held, clock, starts=[design]).designs[0]
