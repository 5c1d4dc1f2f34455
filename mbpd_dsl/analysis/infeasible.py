"""Why no design: the least horizon that would do, the limits that set it, and what each must be."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from mbpd_dsl.analysis.capacity import demand_scale
from mbpd_dsl.analysis.conflicts import fill_conflicts, limit_conflicts
from mbpd_dsl.analysis.optimum import checker_of
from mbpd_dsl.analysis.sensitivity import elasticities, hold_few
from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Infeasibility, Remedy, Sensitivity
from mbpd_dsl.model.rising import rises
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.curves import Graph
from mbpd_dsl.program.designs import design_at
from mbpd_dsl.program.fix import fix_choices
from mbpd_dsl.program.form import Program, exp
from mbpd_dsl.program.points import broken_rule
from mbpd_dsl.program.relax import relax
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.horizon import HORIZON
from mbpd_dsl.text import rounded

_MOST_TRIED = 8
_MARGIN = 1e-6  # or a count would do with which the hours only come ever closer to the horizon


def explain_infeasibility(
    plant: Plant, program: Program, clock: Clock
) -> tuple[Infeasibility | None, Design | None]:
    """The reason, if the plant is proven to have no design; or a checked one, if it turns up."""
    if conflicts := dict(limit_conflicts(program)) or dict(fill_conflicts(plant, clock)):
        tried = dict.fromkeys(figure for figures in conflicts.values() for figure in figures)
        return Infeasibility(None, 0.0, (), (*conflicts,), _remedies(program, tried, clock)), None
    timeless, _ = relax(program, HORIZON.__eq__)
    proof = solve(timeless, checker_of(replace(plant, horizon=math.inf), timeless), clock, 1e-7)
    if not proof.points:
        return None, None
    if not check_design(plant, fastest := design_at(timeless, point := proof.points[0])):
        return None, fastest
    if proof.bound <= 1e-9:
        return None, None
    held = hold_few(fix_choices(timeless, point, "gate"), point)
    slopes = elasticities(held, clock, break_ties=False)
    if plant.counted:  # with their number held, the batches seldom fill a vessel to its limit
        steady, _ = relax(program_of(replace(plant, batches="continuous")), HORIZON.__eq__)
        slopes = elasticities(fix_choices(steady, point, "gate"), clock, break_ties=False) | slopes
        slopes = dict(sorted(slopes.items(), key=lambda pair: -abs(pair[1])))
    binding = {figure: s for figure, s in slopes.items() if figure.value is not None}
    limits = tuple(Sensitivity(figure.kind, figure.name, s) for figure, s in binding.items())
    hours = plant.horizon * exp(point[timeless.objective])
    share = demand_scale(program, point[: len(program.variables)], clock)
    return Infeasibility(hours, share, limits, (), _remedies(program, binding, clock)), None


def _remedies(program: Program, limits: Iterable[Figure], clock: Clock) -> tuple[Remedy, ...]:
    """For each limit that would do it alone, its new value, rounded so that it works as typed."""
    found = []
    for limit in list(limits)[:_MOST_TRIED]:
        wider, sign = relax(program, limit.__eq__, _MARGIN)
        with clock.share(0.5, most=5):
            proof = solve(wider, partial(broken_rule, wider, tolerance=1e-8), clock, 1e-5)
        if proof.points and limit.value:
            value = limit.value * exp(sign * (proof.points[0][wider.objective] + 1e-7))
            needed = round(value) if limit.kind == "count" else rounded(value, 4, up=sign > 0)
            if (limit.unit != "%" or needed <= 100) and _has_price(program, limit, needed):
                found.append(Remedy(limit.name, needed, limit.unit))
    return tuple(found)


def _has_price(program: Program, limit: Figure, size: float) -> bool:
    """A cost curve must go on rising as far as a new size limit."""
    return all(
        rises(graph.curve, min(graph.least, size), max(graph.greatest, size))
        for variable in program.variables
        if isinstance(graph := variable.curve, Graph)
        if limit in program.variables[graph.argument].limits
    )
