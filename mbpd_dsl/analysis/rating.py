"""How well given equipment meets a plant's demand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace

from mbpd_dsl.analysis.capacity import demand_scale, fewest_hours, run_fastest
from mbpd_dsl.analysis.open_choices import equipped, fastest_choices, leaves_open
from mbpd_dsl.clock import Clock
from mbpd_dsl.errors import InputError
from mbpd_dsl.model import json_form
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.decided import as_built, without_owned
from mbpd_dsl.model.design import Campaign, Choices, Design
from mbpd_dsl.model.economics import economics
from mbpd_dsl.model.operation import Stages, Tanks, hours_needed, investment
from mbpd_dsl.model.performance import performance
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import FORMAT, Result, SizeUnits
from mbpd_dsl.model.reuse import with_reuse
from mbpd_dsl.program.algebra import Key
from mbpd_dsl.program.designs import design_at, point_of, without_tiny_batches
from mbpd_dsl.program.form import Point, Program
from mbpd_dsl.program.idle import restore
from mbpd_dsl.program.points import reprice, sum_at, total
from mbpd_dsl.shown import Shown
from mbpd_dsl.text import listed

RATING_KEYS = "problems", "spare_hours", "spare_capacity"
"""Those that a rating's JSON has beyond a result's."""
_SECONDS = 10  # for the cheapest way to run the equipment, after which the best so far stands


@dataclass(frozen=True, repr=False)
class Rating(Shown):
    """`design` runs each product at its fastest, and is None where some product cannot pass.

    With running costs, and the demand met, it runs them at the least cost instead. Without a
    design, `cost` is only the part of the `investment` that counts.
    `problems` has each rule that the equipment breaks, the horizon's among them.
    `spare_capacity` is the fraction by which every demand could grow; negative for a shortfall.
    """

    plant: Plant
    cost: float
    design: Design | None
    problems: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    spare_capacity: float = -1.0
    investment: float = field(default=math.nan, kw_only=True)

    _view = "of_rating"

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else "not feasible"
        cost = f"{self.cost:,.2f} {self.plant.currency}".rstrip()
        spare = f"{100 * round(self.spare_capacity, 6) + 0.0:+.3g}% capacity" * bool(self.design)
        count = len(self.plant.warnings) + len(self.warnings)
        return self._labelled(self.plant.name, verdict, cost, spare, warnings=count)

    @property
    def feasible(self) -> bool:
        return not self.problems

    @property
    def hours_needed(self) -> float:
        return hours_needed(self.plant, self.design) if self.design else math.inf

    def as_result(self) -> Result:
        return Result.from_json(self.to_json())

    def to_json(self) -> str:
        """The keys of a result file, with the rating's own."""
        plant, design = self.plant, self.design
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
            "spare_hours": plant.horizon - self.hours_needed,
            "spare_capacity": self.spare_capacity,
            **(json_form.plain(design) if design else {}),
            "performance": performance(plant, design).to_plain() if design else {},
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
    *,
    fastest: bool = False,
) -> Rating:
    """It holds the `choices` that are given, and finds the rest.

    With `fastest`, no time is spent on finding the cheapest way to run.
    """
    given, equipment = choices or {}, (plant, stages, tanks)
    if not plant.has_decisions:
        rating = _at_its_fastest(*equipment)
    else:
        rating = _with_decisions(*equipment, fastest_choices(*equipment, given))
    # The choices for the fewest hours, or the least batches, need not be the only way to pass.
    has_leeway = leaves_open(plant, given) or (plant.is_revamp and plant.has_least_fill)
    if not fastest and (has_leeway or (plant.has_running_cost and rating.feasible)):
        rating = _at_least_cost(rating, equipped(*equipment, given))
    return replace(rating, warnings=(*warnings, *rating.warnings))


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
    """With a checked design in place of the fastest. Spare capacity must need nothing more to be
    bought, and break no rule: so where it would, the design's own choices are held."""
    plant, paid = fastest.plant, economics(fastest.plant, design).investment

    def serves(rating: Rating) -> bool:
        return rating.feasible and rating.investment <= paid * (1 + 1e-9)

    if plant.has_decisions and not serves(fastest):
        fastest = _with_decisions(plant, design.stages, design.tanks, design.choices)
        if serves(fastest) and not plant.has_running_cost:
            return fastest
    spare = fastest.spare_capacity
    if plant.has_decisions and not serves(fastest):
        held = equipped(plant, design.stages, design.tanks, design.choices)
        spare = 0.0 if plant.counted else demand_scale(held, point_of(held, design)) - 1
    found = replace(fastest, design=with_reuse(plant, design), spare_capacity=max(spare, 0.0))
    return replace(found, cost=design.cost, investment=paid, problems=())


def _with_decisions(plant: Plant, stages: Stages, tanks: Tanks, choices: Choices) -> Rating:
    """Rated as the plain plant that they make of it, and then priced and checked as itself."""
    # Where no batch can pass, every owned unit that is large enough counts as serving.
    vast = Campaign(0.0, dict.fromkeys(stages, math.inf))
    products = {product.name: vast for product in plant.products}
    design = Design(0.0, 0.0, stages, tanks, products, choices=choices)
    built = as_built(plant, design)
    plain = replace(without_owned(built), choices=(), requirements=(), max_tanks=None)
    plain = replace(plain, stages=tuple(replace(stage, option=None) for stage in plain.stages))
    rating = _at_its_fastest(plain, {j: replace(s, option=None) for j, s in stages.items()}, tanks)
    if rating.design:
        design = replace(
            design, hours_used=rating.design.hours_used, products=rating.design.products
        )
    parts = ((s, k) for s in built.stages for k in s.equipment)
    bought = sum(investment(built, design, *part) for part in parts)
    running = rating.design.running_cost or 0.0 if rating.design else 0.0
    cost, warnings = plant.capital_charge * bought + running, tuple(_unpriced(built, stages, tanks))
    rating = replace(rating, plant=plant, cost=cost, investment=bought, warnings=warnings)
    if rating.design is None:
        return rating
    design = with_reuse(plant, replace(design, cost=cost, investment=bought, running_cost=running))
    return replace(rating, design=design, problems=tuple(check_design(plant, design)))


def _at_its_fastest(plant: Plant, stages: Stages, tanks: Tanks) -> Rating:
    """Precondition: the plant has no decisions."""
    # Whatever can pass as a steady flow can pass in whole batches, given the time.
    program = equipped(replace(plant, batches="continuous"), stages, tanks, {})
    point = list(program.box[0])
    reprice(program, point)
    if math.isinf(price := sum_at(program.investment, point)):
        raise InputError("the equipment's sizes are too large to price")
    warnings = tuple(_unpriced(plant, stages, tanks))
    paces = program.numbers("pace")
    passing = {i: run_fastest(program, i, point) for i in paces}
    restore(program, point, point)
    blocked = tuple(
        f"no batch of {i[0]} can pass: {_obstacle(program, i, point)}"
        for i, line in zip(paces, program.lines, strict=True)
        if not passing[i] or (program.sides[1][paces[i]] and point[line[0]] == -math.inf)
    )
    if blocked:
        cost = plant.capital_charge * price
        return Rating(plant, cost, None, blocked, warnings, investment=price)
    design = design_at(program, point := without_tiny_batches(program, point))
    if plant.counted:
        program = equipped(plant, stages, tanks, {})
        design = design_at(program, point := fewest_hours(program, point_of(program, design)))
    faults, spare = tuple(check_design(plant, design)), demand_scale(program, point) - 1
    if plant.counted and not faults:  # the solver's last digits must not say otherwise
        spare = max(spare, 0.0)
    return Rating(plant, design.cost, design, faults, warnings, spare, investment=price)


def _unpriced(plant: Plant, stages: Stages, tanks: Tanks) -> Iterator[str]:
    for stage in plant.stages:
        j = stage.name
        sized = [(f"{j}.{item.name}", item, stages[j].sizes[item.name]) for item in stage.items]
        sized += (
            [(f"the tank after {j}", stage.tank, tanks[j])] if stage.tank and j in tanks else []
        )
        for title, item, size in sized:
            if (
                (item.prices or item.curve)
                and not math.isclose(item.priced_as(size), size)
                and size not in item.owned
            ):
                yield (
                    f"warning: {title} has no price at {size:g} {item.unit}, "
                    f"and is priced as one of {item.priced_as(size):g} {item.unit}"
                )


def _obstacle(program: Program, product: Key, point: Point) -> str:
    """The point has the product's least batches."""
    own = [rule for rule in program.rules if rule.key[:1] == product]
    loads = [(rule.family.name, rule.key, total(rule.terms, point)) for rule in own]
    tight = [f"{key[1]}.{key[2]}" for name, key, load in loads if name == "fills" and load > 0.9999]
    if not tight:
        return (
            "its least batch does not fit, "
            "or a vessel, rate item or tank that it needs has size 0 (leave out an absent tank)"
        )
    over = [f"{k[1]}.{k[2]}" for name, k, load in loads if name == "vessel_holds" and load > 1.0001]
    limit = listed(over) if over else "another vessel, a tank or its batch limit"
    return f"one that reaches the least fill of {listed(tight)} is too large for {limit}"
