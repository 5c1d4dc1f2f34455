"""Finds the limits, fills, requirements or options that leave no design in any horizon."""

import math
from collections.abc import Iterator
from dataclasses import replace

from mbpd_dsl.analysis.sensitivity import elasticities
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.text import listed, rounded
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.model.decided import without_owned
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.fix import fix, fix_discrete
from mbpd_dsl.program.form import Point, Program, exp
from mbpd_dsl.program.points import least, own_check, total
from mbpd_dsl.program.relax import Moves, relax
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.fills import LEAST_FILL
from mbpd_dsl.program.rules.horizon import HORIZON
from mbpd_dsl.program.rules.requirements import requirement_figure

Conflict = tuple[str, list[Figure]]
"""A sentence, and the limits that might give way."""

_AGES = 1e9  # times the horizon: no limit in effect, but it keeps the batches above 0


def limit_conflicts(program: Program) -> Iterator[Conflict]:
    """Find the rules that limits alone break: something too large for what must hold it."""
    variables, (low, high) = program.variables, program.box
    for rule in program.rules:
        if rule.key.product and total(rule.terms, low, high) > 1 + 1e-9:
            signs = {n: slope < 0 for term in rule.terms for n, slope in term.slopes.items()}
            ends = [(n, up, f) for n, up in signs.items() if (f := variables[n].limits[up])]
            causes = dict.fromkeys(figure for _, up, figure in ends if not up)
            named = [
                f"the {f.what} of {f.owner}, {f'{f.value:g} {f.unit}'.strip()}," for f in causes
            ]
            for n, up, limit in ends:
                if causes and up and limit.kind == "limit" and limit.unit:
                    need = exp(least(rule, (n,), low, high))
                    sentence = (
                        f"{' and '.join(named)} needs {need:.6g} {limit.unit} in {limit.owner}, "
                    )
                    yield f"{sentence}whose {limit.what} is {limit.value:g}", [f for *_, f in ends]


def fill_conflicts(plant: Plant, clock: Clock) -> Iterator[Conflict]:
    """Lower all least fills together until a design exists. What binds there is the cause."""
    if not plant.has_least_fill:
        return
    program = program_of(replace(plant, horizon=_AGES * plant.horizon, batches="continuous"))
    if not (found := _giving_way(program, lambda figure: figure.what == LEAST_FILL, clock)):
        return
    wider, point = found
    binding = elasticities(fix_discrete(wider, point, "gate", "amount"), clock, break_ties=False)
    if not any(figure.what == LEAST_FILL for figure in binding):  # whole counts are to blame
        held = fix_discrete(wider, point, "gate", "amount", "count")
        binding = elasticities(held, clock, break_ties=False)
    loads = [
        rule.key
        for rule in program.rules
        if rule.family.name == "vessel_holds"
        if any(f.kind == "factor" and f in binding for f in rule.terms[0].figures())
    ]
    products = list(dict.fromkeys(key.product for key in loads))
    vessels = list(dict.fromkeys(key.title for key in loads))
    limits = [figure for figure in binding if figure.kind in ("limit", "count", "require")]
    served = f"{'both ' * (len(products) == 2)}{listed(products)}" if products else "each product"
    share = rounded(100 * exp(-point[wider.objective] - 1e-7), 4, up=False)
    sentence = (
        f"no size of {listed(vessels) or 'the vessels'} serves {served} within these limits: "
        f"{'; '.join(figure.name for figure in limits) or 'the least fills'}. "
        f"All least fills would have to fall to {share:g}% of what they are"
    )
    yield sentence, limits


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
        vague = "the limits on batches, sizes and fills contradict each other"
        yield from list(rule_conflicts(plant, clock)) or [(vague, [])]


def rule_conflicts(plant: Plant, clock: Clock) -> Iterator[Conflict]:
    """Find each limit that a rule names, and that leaves no design unless it gives way."""
    program = program_of(replace(plant, horizon=_AGES * plant.horizon))
    figures = (f for rule in program.rules for term in rule.terms for f in term.figures())
    for limit in dict.fromkeys(f for f in figures if f.kind == "limit" and f.value):
        if _giving_way(program, limit.__eq__, clock):
            yield f"no design within the plant's other limits keeps {limit.name}", [limit]


def _giving_way(program: Program, moves: Moves, clock: Clock) -> tuple[Program, Point] | None:
    """Relax some figures, and find the design that moves them least. None unless they must move."""
    wider, _ = relax(program, moves, least=0.99)
    proof = solve(wider, own_check(wider), clock, 1e-5)
    return (wider, proof.points[0]) if proof.points and proof.bound > 1e-9 else None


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
