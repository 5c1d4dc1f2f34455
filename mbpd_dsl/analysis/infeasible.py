"""Why no design: the least horizon that would do, the limits that set it, and what each must be."""

import math
from collections.abc import Iterable
from dataclasses import replace

from mbpd_dsl.analysis import conflicts as find
from mbpd_dsl.analysis.capacity import KNOWN, demand_scale
from mbpd_dsl.analysis.least_counts import enough_tanks, enough_units
from mbpd_dsl.analysis.optimum import checker_of
from mbpd_dsl.analysis.sensitivity import elasticities, hold_few
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.text import rounded
from mbpd_dsl.exact.proof import Proof, solve
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.decided import without_owned
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Infeasibility, Remedy, Sensitivity
from mbpd_dsl.model.rising import rises
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.curves import Graph
from mbpd_dsl.program.designs import design_at, point_of
from mbpd_dsl.program.fix import fix_discrete
from mbpd_dsl.program.form import Point, Program, exp
from mbpd_dsl.program.points import own_check
from mbpd_dsl.program.relax import relax
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.horizon import HORIZON, has_no_hours_left
from mbpd_dsl.program.rules.requirements import requirement_figure

_MOST_TRIED = 8
_MARGIN = 1e-6  # or a count would do with which the hours only come ever closer to the horizon


def explain_infeasibility(
    plant: Plant, program: Program, clock: Clock
) -> tuple[Infeasibility | None, Design | None]:
    """Find why a plant is proven to have no design; or give a checked one, if it turns up."""
    if conflicts := dict(find.limit_conflicts(program)) or dict(find.fill_conflicts(plant, clock)):
        return _hopeless(plant, program, conflicts, clock), None
    timeless, proof = _least_horizon(plant, program, clock)
    causes = find.decision_conflicts if plant.has_decisions else find.rule_conflicts
    if proof.bound == math.inf and (conflicts := dict(causes(plant, clock))):
        return _hopeless(plant, program, conflicts, clock), None
    if not proof.points:
        return None, None
    point = proof.points[0]
    if not has_no_hours_left(program):
        if not check_design(plant, fastest := design_at(timeless, point)):
            return None, fastest
        if proof.bound <= 1e-9:
            return None, None
    slopes, hidden = _slopes(plant, timeless, point, clock), dict[Figure, float]()
    if plant.is_revamp:  # the way in which owned units serve may hide a limit behind it
        new = without_owned(plant)
        wider, found = _least_horizon(new, program_of(new), clock)
        hidden = _slopes(new, wider, found.points[0], clock) if found.points else {}
    binding = {f: s for f, s in slopes.items() if f.value is not None or f.kind == "require"}
    limits = tuple(Sensitivity(figure.kind, figure.name, s) for figure, s in binding.items())
    hours = plant.horizon * exp(point[timeless.objective])
    is_least = point[timeless.objective] <= proof.bound + KNOWN
    share, unknown = 0.0, ["least_horizon"] * (not is_least)
    if not has_no_hours_left(program):
        scale = demand_scale(program, point[: len(program.variables)], clock)
        share = scale.least
        unknown += ["demand_share"] * (not (scale.is_known and (is_least or plant.counted)))
    # One on counts or listed values has no slope, and may be to blame all the same.
    known = dict.fromkeys([*binding, *hidden, *map(requirement_figure, plant.requirements)])
    tried = [f for f in known if f.kind == "require"][:_MOST_TRIED]
    tried += [f for f in known if f.kind != "require" and f.value is not None][:_MOST_TRIED]
    remedies = _remedies(plant, program, tried, clock)
    return Infeasibility(hours, share, limits, (), remedies, tuple(unknown)), None


def _least_horizon(plant: Plant, program: Program, clock: Clock) -> tuple[Program, Proof]:
    timeless, _ = relax(program, HORIZON.__eq__)
    check = checker_of(replace(plant, horizon=math.inf), timeless)
    return timeless, solve(timeless, check, clock, 1e-7)


def _slopes(plant: Plant, timeless: Program, point: Point, clock: Clock) -> dict[Figure, float]:
    held = hold_few(fix_discrete(timeless, point, "gate"), point)
    slopes = elasticities(held, clock, break_ties=False)
    if plant.counted:  # with their number held, the batches seldom fill a vessel to its limit
        steady, _ = relax(program_of(replace(plant, batches="continuous")), HORIZON.__eq__)
        start = point_of(steady, design_at(timeless, point))
        slopes = elasticities(fix_discrete(steady, start, "gate"), clock, break_ties=False) | slopes
    return dict(sorted(slopes.items(), key=lambda pair: -abs(pair[1]))) if plant.counted else slopes


def _hopeless(
    plant: Plant, program: Program, conflicts: dict[str, list[Figure]], clock: Clock
) -> Infeasibility:
    tried = [*dict.fromkeys(figure for figures in conflicts.values() for figure in figures)]
    remedies = _remedies(plant, program, tried[:_MOST_TRIED], clock)
    return Infeasibility(None, 0.0, (), (*conflicts,), remedies)


def _remedies(
    plant: Plant, program: Program, limits: Iterable[Figure], clock: Clock
) -> tuple[Remedy, ...]:
    """Find the new value of each limit that would do alone, rounded so that it works as typed."""
    found = list[Remedy]()
    for limit in limits:
        if not limit.value:
            continue
        if limit.kind == "count" and (plant.has_options or plant.is_revamp):
            found += enough_units(plant, limit, clock)
            continue
        wider, sign = relax(program, limit.__eq__, _MARGIN)
        with clock.share(0.5, most=5):
            proof = solve(wider, own_check(wider), clock, 1e-5)
        if proof.points:
            value = limit.value * exp(sign * (proof.points[0][wider.objective] + 1e-7))
            needed = round(value) if limit.kind == "count" else rounded(value, 4, up=sign > 0)
            if (limit.unit != "%" or needed <= 100) and _has_price(program, limit, needed):
                found.append(Remedy(limit.name, needed, limit.unit))
    return *found, *enough_tanks(plant, clock)


def _has_price(program: Program, limit: Figure, size: float) -> bool:
    """Whether each cost curve goes on rising as far as a new size limit."""
    return all(
        rises(graph.curve, min(graph.least, size), max(graph.greatest, size))
        for variable in program.variables
        if isinstance(graph := variable.curve, Graph)
        if limit in program.variables[graph.argument].limits
    )
