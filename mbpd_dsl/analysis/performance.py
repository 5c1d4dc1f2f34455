"""How a design runs: costs by item, cycles, idle times, utilization, and the limits it meets."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from statistics import NormalDist
from typing import Any, Literal

from mbpd_dsl.analysis.economics import Economics, economics
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import real_sizes
from mbpd_dsl.analysis.schedule import batch_counts
from mbpd_dsl.model.decided import named_values
from mbpd_dsl.model.decisions import Named, Posynomial, Requirement, value_of
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Limits, Plant
from mbpd_dsl.program.rules.campaigns import CHANGEOVERS

FULL = 0.9999
"""The utilization from which a stage or an item counts as a bottleneck."""

End = Literal["least", "greatest"]


@dataclass(frozen=True)
class Visit:
    """One product at one stage. Times are for one batch; `idle` is that of one unit.

    `batches` are those of the whole horizon. `time_use` is the share of the time that the units
    are busy while a campaign is under way. For each vessel that the product uses, `fill` is the
    share of its size that a batch takes, and `size_use` that share over the greatest allowed.
    The size is the one asked for, though an owned unit may be larger.
    """

    batches: float
    cycle: float
    time: float
    idle: float
    time_use: float
    size_use: dict[str, float]
    fill: dict[str, float]


@dataclass(frozen=True)
class ProductRun:
    """How one product runs, in the `stages` that it uses and in the tank after each.

    `made` is in kg, and passes the demand where whole batches do. `at_least_fill` has the vessels
    that allow no smaller batch, and that the product's batch allows to be no larger.
    """

    hours_per_kg: float
    revenue: float | None
    stages: dict[str, Visit]
    tank_use: dict[str, float]
    time_bottlenecks: list[str]
    size_bottlenecks: list[str]
    at_least_fill: list[str]
    made: float
    changeover_hours: float


@dataclass(frozen=True)
class RequirementCheck:
    """A requirement's sides in a design. `product` is None unless it holds for each product."""

    text: str
    line: int
    product: str | None
    left: float
    relation: str
    right: float
    binds: bool


@dataclass(frozen=True)
class Performance:
    """How a design runs the `products` that are made. `hours_needed` includes any reserve.

    `bottleneck` is the stage that is busy for the greatest share of the hours used; of equals,
    the dearest. `chance` is that of meeting the demand, and None where no demand is uncertain.
    `costs` and `tank_costs` are investments; `economics` has the whole cost.
    `choices_at_limit` has the form of a design's choices, without those inside their limits. It
    and `requirements` are None for a plant that has none.
    """

    hours_needed: float
    hours_sd: float
    chance: float | None
    revenue: float | None
    bottleneck: str | None
    stage_use: dict[str, float]
    costs: dict[str, dict[str, float]]
    tank_costs: dict[str, float]
    products: dict[str, ProductRun]
    economics: Economics
    choices_at_limit: dict[str, End | dict[str, End]] | None = None
    requirements: list[RequirementCheck] | None = None

    def to_plain(self) -> dict[str, Any]:
        """Give what `asdict` would, without the time that its copying takes."""
        products = {
            name: vars(run) | {"stages": {j: vars(visit) for j, visit in run.stages.items()}}
            for name, run in self.products.items()
        }
        data = vars(self) | {"products": products, "economics": asdict(self.economics)}
        if not self.economics.others:
            del data["economics"]["others"]
        data["requirements"] = self.requirements and list(map(vars, self.requirements))
        optional = "choices_at_limit", "requirements"
        return {k: value for k, value in data.items() if value is not None or k not in optional}


def performance(evaluated: EvaluatedDesign) -> Performance:
    """Group a design's quantities by product and stage, and find its bottlenecks."""
    plant, design = evaluated.built, evaluated.design
    money, sd = economics(evaluated), math.sqrt(evaluated.at("variance"))
    lost = evaluated.sums("hours", "part", "product")
    runs = {
        name: _run(evaluated, i, money.products[name].revenue, lost[CHANGEOVERS, name])
        for i, name in ((i, plant.products[i].name) for i in plant.made)
    }
    costs = {j: {k: own.investment for k, own in s.items.items()} for j, s in money.stages.items()}
    busy = dict.fromkeys(costs, 0.0)
    for run in runs.values():
        for stage, visit in run.stages.items():
            hours = visit.batches * visit.time / design.stages[stage].out_of_phase
            busy[stage] += hours / (design.hours_used or 1)
    checks = [each for r in plant.requirements for each in requirement_checks(plant, design, r)]
    return Performance(
        hours_needed=evaluated.hours_needed,
        hours_sd=sd,
        chance=_chance(plant, design, sd),
        revenue=money.revenue,
        bottleneck=max(busy, key=lambda s: (round(busy[s], 3), sum(costs[s].values())))
        if runs
        else None,
        stage_use=busy,
        costs=costs,
        tank_costs={name: tank.investment for name, tank in money.tanks.items()},
        products=runs,
        economics=money,
        choices_at_limit=_choices_at_limit(plant, design) if plant.choices else None,
        requirements=checks if plant.requirements else None,
    )


def chosen_values(plant: Plant, design: Design) -> Iterator[tuple[str, str | None, float, Limits]]:
    """Each choice's name, its product if it has one, its value, and the values allowed."""
    for choice in plant.choices:
        value = design.choices.get(choice.name, {})
        for product, limits in zip(plant.products, choice.limits, strict=False):
            if not isinstance(value, Mapping):
                yield choice.name, None, value, limits
            elif product.name in (choice.met_by or value):
                yield choice.name, product.name, value[product.name], limits


def limit_reached(value: float, limits: Limits) -> End | None:
    """Name the end of its limits that a value is at. One that is fixed is at neither."""
    end: End = "least" if value**2 < limits.low * limits.high else "greatest"
    near = _is_near(value, limits.low if end == "least" else limits.high)
    return end if near and limits.low < limits.high else None


def requirement_checks(plant: Plant, design: Design, rule: Requirement) -> list[RequirementCheck]:
    """Evaluate a requirement's sides: once, or for each product that is not exempt."""
    checks = []
    for product, sides in zip(plant.products, rule.sides, strict=False):
        if sides:
            left, right = (_side(side, named_values(design, product.name)) for side in sides)
            whose, figures = product.name if rule.for_each else None, (left, rule.relation, right)
            checks.append(
                RequirementCheck(rule.text, rule.line, whose, *figures, _is_near(left, right))
            )
    return checks


def _is_near(value: float, limit: float) -> bool:
    return math.isclose(value, limit, rel_tol=1 - FULL)


def _side(terms: Posynomial, values: Mapping[Named, float]) -> float:
    """Evaluate one side. Given equipment may have a size of 0."""
    try:
        return value_of(terms, values)
    except (ZeroDivisionError, OverflowError):
        return math.inf


def _choices_at_limit(plant: Plant, design: Design) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, product, value, limits in chosen_values(plant, design):
        if end := limit_reached(value, limits):
            found[name] = {**found.get(name, {}), product: end} if product else end
    return found


def _chance(plant: Plant, design: Design, sd: float) -> float | None:
    """Find the chance of meeting the demand, from independent normal demands."""
    if not any(product.demand_sd for product in plant.products):
        return None
    return NormalDist().cdf((plant.horizon - design.hours_used) / sd) if sd else 1.0


def _run(evaluated: EvaluatedDesign, i: int, revenue: float | None, lost: float) -> ProductRun:
    plant, design = evaluated.built, evaluated.design
    product = plant.products[i]
    counts = batch_counts(plant, design, i) if i in plant.counted else None
    visits, tank_use, at_least_fill = {}, {}, []
    for j, stage in enumerate(plant.stages):
        at = partial(evaluated.at, product=product.name, stage=stage.name)
        if stage.used_by[i]:
            vessels = [vessel for vessel in stage.vessels if vessel.factor[i]]
            at_least_fill += [
                f"{stage.name}.{v.name}"
                for v in vessels
                if v.fill.least
                if at("load", item=v.name) * FULL
                < v.fill.least * real_sizes(evaluated, stage, v)[1]
            ]
            visits[stage.name] = Visit(
                batches=counts[j] if counts else at("batch_count"),
                cycle=at("cycle"),
                time=at("time"),
                idle=at("turn") - at("time") if at("time_use") < 1 - 1e-9 else 0.0,
                time_use=at("time_use"),
                size_use={v.name: at("size_use", item=v.name) for v in vessels},
                fill={v.name: at("fill", item=v.name) for v in vessels},
            )
        if stage.tank and stage.name in design.tanks and stage.tank.factor[i]:
            tank_use[stage.name] = at("tank_use")
    full = [
        f"{s}.{v}"
        for s, visit in visits.items()
        for v, use in visit.size_use.items()
        if use >= FULL
    ]
    last_batch = design.products[product.name].batch[plant.stages[-1].name]
    return ProductRun(
        hours_per_kg=evaluated.at("hours_per_kg", product=product.name),
        revenue=revenue,
        stages=visits,
        tank_use=tank_use,
        time_bottlenecks=[stage for stage, visit in visits.items() if visit.time_use >= FULL],
        size_bottlenecks=full + [f"tank after {s}" for s, use in tank_use.items() if use >= FULL],
        at_least_fill=at_least_fill,
        made=counts[-1] * last_batch if counts else product.demand,
        changeover_hours=lost,
    )
