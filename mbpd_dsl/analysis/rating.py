"""How well given equipment meets a plant's demand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial

from mbpd_dsl.analysis.capacity import (
    Scale,
    demand_scale,
    fewest_hours,
    run_fastest,
    search_demand_scale,
)
from mbpd_dsl.analysis.open_choices import (
    breaks_a_limit,
    equipped,
    fastest_choices,
    leaves_open,
    with_nothing_more_to_buy,
)
from mbpd_dsl.analysis.performance import performance
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import with_reuse
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.common.text import listed
from mbpd_dsl.errors import InputError
from mbpd_dsl.model import json_form
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.decided import as_built, with_all_items, without_owned
from mbpd_dsl.model.design import Campaign, Choices, Design, Stages, Tanks
from mbpd_dsl.model.in_use import in_use, without_unmade_batches
from mbpd_dsl.model.plant import Fill, Plant
from mbpd_dsl.model.result import FORMAT, Result, SizeUnits
from mbpd_dsl.model.shown import Shown
from mbpd_dsl.program.designs import design_at, point_of, without_tiny_batches
from mbpd_dsl.program.form import Point, Program
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import broken_rule, reprice, sum_at, total
from mbpd_dsl.program.rules.horizon import FITS_HORIZON

RATING_KEYS = "problems", "spare_hours", "spare_capacity", "spare_capacity_range"
"""Those that a rating's JSON has beyond a result's."""
_SECONDS = 10  # for the cheapest way to run the equipment, after which the best so far stands
_NOT_FEWEST = "warning: it is not proven that these batches need the fewest hours"


@dataclass(frozen=True, repr=False)
class Rating(Shown):
    """How well given equipment meets the demand.

    `design` runs each product at its fastest, and is None where some product cannot pass.
    With running costs, and the demand met, it runs them at the least cost instead. Without a
    design, `cost` is only the part of the `investment` that counts.
    `problems` has each rule that the equipment breaks, the horizon's among them.
    `spare_capacity` is the fraction by which every demand could grow; negative for a shortfall.
    Where it could not be worked out it is NaN, and `spare_capacity_range` has what is known: the
    fraction that is shown to fit, and one that cannot be passed, which may be infinite.
    """

    plant: Plant
    cost: float
    design: Design | None
    problems: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    spare_capacity: float = -1.0
    investment: float = field(default=math.nan, kw_only=True)
    spare_capacity_range: tuple[float, float] | None = field(default=None, kw_only=True)

    _view = "of_rating"

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else "not feasible"
        cost = f"{self.cost:,.2f} {self.plant.currency}".rstrip()
        spare = f"{100 * round(self.spare_capacity, 6) + 0.0:+.3g}% capacity" * bool(self.design)
        spare = "unknown capacity" if self.spare_capacity_range else spare
        count = len(self.plant.warnings) + len(self.warnings)
        return self._labelled(self.plant.name, verdict, cost, spare, warnings=count)

    @property
    def feasible(self) -> bool:
        return not self.problems

    @cached_property
    def hours_needed(self) -> float:
        return EvaluatedDesign(self.plant, self.design).hours_needed if self.design else math.inf

    def as_result(self) -> Result:
        return Result.from_json(self.to_json())

    def to_json(self) -> str:
        """Write the keys of a result file, with the rating's own."""
        plant, design = self.plant, self.design
        running = performance(EvaluatedDesign(plant, design)) if design else None
        data = {
            "format": FORMAT,
            "plant": plant.name,
            "method": "evaluate",
            "status": "feasible" if self.feasible else "infeasible",
            "problems": self.problems,
            "cost": self.cost,
            "investment": self.investment,
            "running_cost": None,
            "lower_bound": None,
            "hours_used": design.hours_used if design else None,
            "spare_hours": plant.horizon - (running.hours_needed if running else math.inf),
            "spare_capacity": self.spare_capacity,
            **({"spare_capacity_range": known} if (known := self.spare_capacity_range) else {}),
            **(json_form.plain(design) if design else {}),
            "performance": running.to_plain() if running else {},
            "currency": plant.currency,
            "units": asdict(SizeUnits.of(plant, design.options if design else None)),
            "warnings": [*map(str, plant.warnings), *self.warnings],
            "overrides": dict(plant.origin.overrides),
            "fingerprint": plant.fingerprint,
        }
        return json_form.dumps(data) + "\n"


def rate(
    plant: Plant,
    stages: Stages,
    tanks: Tanks,
    warnings: Sequence[str] = (),
    choices: Choices | None = None,
) -> Rating:
    """Rate equipment. It holds the `choices` that are given, and finds the rest."""
    given, equipment = choices or {}, (plant, stages, tanks)
    rating = fastest = _fastest(*equipment, given)
    has_leeway = _has_leeway(plant, stages, given)
    if rating.feasible:
        may_do_better = has_leeway or plant.has_running_cost
    else:
        may_do_better = has_leeway and not breaks_a_limit(*equipment, given)
    if may_do_better:
        rating = _at_least_cost(rating, equipped(*equipment, given))
    if has_leeway and rating.design:
        rating = _with_capacity_as_bought(rating, fastest, given)
    design = rating.design and without_unmade_batches(plant, rating.design)
    return replace(rating, design=design, warnings=(*warnings, *rating.warnings))


def rate_capacity(plant: Plant, design: Design) -> Rating:
    """Rate the equipment of a design with its choices held, for the spare capacity alone."""
    fastest = _fastest(plant, design.stages, design.tanks, design.choices)
    if not _has_leeway(plant, design.stages, design.choices):
        return fastest
    as_designed = replace(fastest, design=design, problems=tuple(check_design(plant, design)))
    return _with_capacity_as_bought(as_designed, fastest, design.choices)


def _fastest(plant: Plant, stages: Stages, tanks: Tanks, given: Choices) -> Rating:
    if not plant.has_decisions:
        return _at_its_fastest(plant, stages, tanks)
    return _with_decisions(plant, stages, tanks, fastest_choices(plant, stages, tanks, given))


def _has_leeway(plant: Plant, stages: Stages, given: Choices) -> bool:
    """Whether another way to run than the fastest may pass, or may need less to be bought."""
    return leaves_open(plant, stages, given) or (plant.is_revamp and plant.has_least_fill)


def _at_least_cost(rating: Rating, program: Program) -> Rating:
    from mbpd_dsl.analysis.optimum import cheapest  # it needs the LP solver

    plant, starts = rating.plant, [rating.design] if rating.design and rating.feasible else []
    found = cheapest(plant, program, Clock(_SECONDS), starts=starts)
    for design in found.designs:
        if not starts or plant.has_running_cost or design.cost < rating.cost * (1 - 1e-9):
            rating = _run_as(rating, design)
    if (found.bound or 0) < (rating.cost * (1 - 1e-3) if rating.feasible else math.inf):
        doubt = "is the cheapest" if rating.feasible else "is the only one"
        warning = f"warning: it is not proven that this way to run the equipment {doubt}"
        return replace(rating, warnings=(*rating.warnings, warning))
    return rating


def _run_as(fastest: Rating, design: Design) -> Rating:
    """Put a checked design in place of the fastest. With no running cost, it is the fastest that
    has the design's choices, unless that needs more to be bought."""
    plant, paid = fastest.plant, EvaluatedDesign(fastest.plant, design).total("investment")
    if not plant.has_running_cost:
        own = _with_decisions(plant, design.stages, design.tanks, design.choices)
        if own.feasible and own.investment <= paid * (1 + 1e-9):
            return own
    warnings = tuple(each for each in fastest.warnings if each != _NOT_FEWEST)
    found = replace(fastest, design=with_reuse(plant, design), warnings=warnings)
    return replace(found, cost=design.cost, investment=paid, problems=())


def _with_capacity_as_bought(rating: Rating, fastest: Rating, given: Choices) -> Rating:
    """Find the spare capacity over all ways to run that need no more to be bought than the
    rating's design does. Where that design breaks a rule other than the horizon's, there are none
    to search, and the figure stays that of the fastest."""
    plant, design = rating.plant, rating.design
    assert design
    timeless = replace(plant, horizon=math.inf)
    if check_design(timeless, design):
        return rating
    program = equipped(plant, design.stages, design.tanks, given)
    program = with_nothing_more_to_buy(program, start := point_of(program, design))
    starts, others = [start], tuple(r for r in program.rules if r.family.name != FITS_HORIZON)
    if fastest.design and not check_design(timeless, fastest.design):
        point = point_of(program, fastest.design)
        if not broken_rule(replace(program, rules=others), point, 1e-8):
            if not leaves_open(plant, design.stages, given):
                spare, known = fastest.spare_capacity, fastest.spare_capacity_range
                return replace(rating, spare_capacity=spare, spare_capacity_range=known)
            starts.append(point)
    return _with_scale(rating, search_demand_scale(program, starts))


def _with_scale(rating: Rating, scale: Scale) -> Rating:
    if rating.feasible:  # the checker has passed the demand, whatever the solver's last digits say
        scale = Scale(*(max(end, 1.0) for end in scale))
    if scale.is_known:
        return replace(rating, spare_capacity=scale.least - 1, spare_capacity_range=None)
    known = scale.least - 1, scale.most - 1
    return replace(rating, spare_capacity=math.nan, spare_capacity_range=known)


def _with_decisions(plant: Plant, stages: Stages, tanks: Tanks, choices: Choices) -> Rating:
    """Rate the plain plant that the decisions make, and then price and check the real one."""
    products = {p.name: Campaign(0.0, dict.fromkeys(stages, 1.0)) for p in plant.products}
    design = Design(0.0, 0.0, stages, tanks, products, choices=choices)
    built = as_built(plant, design)
    plain = replace(without_owned(built), choices=(), requirements=(), max_tanks=None)
    plain = replace(plain, stages=tuple(replace(stage, option=None) for stage in plain.stages))
    rating = _at_its_fastest(plain, {j: replace(s, option=None) for j, s in stages.items()}, tanks)
    if rating.design:
        design = replace(
            design, hours_used=rating.design.hours_used, products=rating.design.products
        )
    else:  # where no batch can pass, every owned unit that is large enough counts as serving
        built = with_all_items(built, partial(replace, fill=Fill()))
    evaluated = EvaluatedDesign(built, design)
    bought = evaluated.total("investment")
    running = rating.design.running_cost or 0.0 if rating.design else 0.0
    cost, unpriced = evaluated.total("capital") + running, _unpriced(built, stages, tanks)
    warnings = (*unpriced, *(each for each in rating.warnings if each == _NOT_FEWEST))
    rating = replace(rating, plant=plant, cost=cost, investment=bought, warnings=warnings)
    if rating.design is None:
        return rating
    design = with_reuse(plant, replace(design, cost=cost, investment=bought, running_cost=running))
    return replace(rating, design=design, problems=tuple(check_design(plant, design)))


def _at_its_fastest(plant: Plant, stages: Stages, tanks: Tanks) -> Rating:
    """Rate equipment that runs each product at its fastest. The plant must have no decisions."""
    # Whatever can pass as a steady flow can pass in whole batches, given the time.
    program = equipped(replace(plant, batches="continuous"), stages, tanks, {})
    point = list(program.box[0])
    reprice(program, point)
    if math.isinf(price := sum_at(program.investment, point)):
        raise InputError("the equipment's sizes are too large to price")
    warnings = tuple(_unpriced(in_use(plant, stages), stages, tanks))
    paces = program.numbers("pace")
    passing = {i: run_fastest(program, i, point) for i in paces}
    restore(program, point, point)
    blocked = tuple(
        f"no batch of {i.product} can pass: {_obstacle(program, i, point)}"
        for i, line in program.lines.items()
        if not passing[i] or (program.sides[1][paces[i]] and point[line[0]] == -math.inf)
    )
    if blocked:
        cost = plant.capital_charge * price
        return Rating(plant, cost, None, blocked, warnings, investment=price)
    design = design_at(program, point := without_tiny_batches(program, point))
    if plant.counted:
        program = equipped(plant, stages, tanks, {})
        point, is_proven = fewest_hours(program, point_of(program, design))
        design = design_at(program, point)
        if not is_proven:
            warnings += (_NOT_FEWEST,)
    faults = tuple(check_design(plant, design))
    rating = Rating(plant, design.cost, design, faults, warnings, investment=price)
    return _with_scale(rating, demand_scale(program, point))


def _unpriced(plant: Plant, stages: Stages, tanks: Tanks) -> Iterator[str]:
    """Warn of each size that a list or a curve has no price for."""
    for stage in plant.stages:
        j = stage.name
        sized = [(f"{j}.{item.name}", item, stages[j].sizes[item.name]) for item in stage.items]
        if stage.tank and j in tanks:
            sized.append((f"the tank after {j}", stage.tank, tanks[j]))
        for title, item, size in (own for own in sized if own[1].prices or own[1].curve):
            if not (math.isclose(priced := item.priced_as(size), size) or size in item.owned):
                yield (
                    f"warning: {title} has no price at {size:g} {item.unit}, "
                    f"and is priced as one of {priced:g} {item.unit}"
                )


def _obstacle(program: Program, product: Key, point: Point) -> str:
    """Say why no batch of a product can pass. The point has its least batches."""
    own = [rule for rule in program.rules if rule.key.product == product.product]
    loads = [(rule.family.name, rule.key, total(rule.terms, point)) for rule in own]
    tight = [key.title for name, key, load in loads if name == "fills" and load > 0.9999]
    if not tight:
        return (
            "its least batch does not fit, "
            "or a vessel, rate item or tank that it needs has size 0 (leave out an absent tank)"
        )
    over = [k.title for name, k, load in loads if name == "vessel_holds" and load > 1.0001]
    limit = listed(over) if over else "another vessel, a tank or its batch limit"
    return f"one that reaches the least fill of {listed(tight)} is too large for {limit}"
