"""How a design runs: costs by item, cycles, idle times, utilization and bottlenecks."""

from dataclasses import asdict, dataclass
from statistics import NormalDist
from typing import Any

from mbpd_dsl.model import operation
from mbpd_dsl.model.decided import as_built
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.economics import Economics, economics
from mbpd_dsl.model.plant import Plant

FULL = 0.9999
"""The utilization from which a stage or an item counts as a bottleneck."""


@dataclass(frozen=True)
class Visit:
    """One product at one stage. Times are for one batch; `idle` is that of one unit.

    `batches` are those of the whole horizon. `time_use` is the share of the time that the units
    are busy while a campaign is under way. For each vessel that the product uses, `fill` is the
    share of its size that a batch takes, and `size_use` that share over the greatest allowed.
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
    """`stages` has those that the product uses. `tank_use` is by the stage that a tank follows.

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
class Performance:
    """`products` has those that are made. `hours_needed` includes the service level's margin.

    `bottleneck` is the stage that is busy for the greatest share of the hours used; of equals,
    the dearest. `chance` is that of meeting the demand, and None where no demand is uncertain.
    `costs` and `tank_costs` are investments; `economics` has the whole cost.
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

    def to_plain(self) -> dict[str, Any]:
        """As `asdict` gives it, without the time that its copying takes."""
        products = {
            name: vars(run) | {"stages": {j: vars(visit) for j, visit in run.stages.items()}}
            for name, run in self.products.items()
        }
        return vars(self) | {"products": products, "economics": asdict(self.economics)}


def performance(plant: Plant, design: Design) -> Performance:
    plant = as_built(plant, design)
    runs = {plant.products[i].name: _run(plant, design, i) for i in plant.made}
    costs = {s.name: operation.item_costs(plant, design, s) for s in plant.stages}
    busy = dict.fromkeys(costs, 0.0)
    for run in runs.values():
        for stage, visit in run.stages.items():
            hours = visit.batches * visit.time / design.stages[stage].out_of_phase
            busy[stage] += hours / (design.hours_used or 1)
    money, sd = economics(plant, design), operation.hours_sd(plant, design)
    return Performance(
        hours_needed=operation.hours_needed(plant, design),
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
    )


def _chance(plant: Plant, design: Design, sd: float) -> float | None:
    """The hours are a sum of independent normal demands, each times its pace."""
    if not any(product.demand_sd for product in plant.products):
        return None
    return NormalDist().cdf((plant.horizon - design.hours_used) / sd) if sd else 1.0


def _run(plant: Plant, design: Design, i: int) -> ProductRun:
    product, batches = plant.products[i], operation.batches_of(plant, design, i)
    pace = operation.pace(plant, design.stages, i, batches)
    counts = operation.batch_counts(plant, design, i)
    visits, tank_use, at_least_fill = {}, {}, []
    for j, (stage, batch) in enumerate(zip(plant.stages, batches, strict=True)):
        units = design.stages[stage.name]
        if stage.used_by[i]:
            time = operation.batch_time(stage, units, i, batch)
            turn = units.out_of_phase * pace * batch
            vessels = [v for v in stage.vessels if v.factor[i]]
            fill = {
                v.name: v.factor[i] * batch / (units.in_phase * units.sizes[v.name])
                for v in vessels
            }
            at_least_fill += [
                f"{stage.name}.{v.name}" for v in vessels if fill[v.name] * FULL < v.fill.least
            ]
            visits[stage.name] = Visit(
                batches=counts[j],
                cycle=pace * batch,
                time=time,
                idle=turn - time if turn > time * (1 + 1e-9) else 0.0,
                time_use=time / turn,
                size_use={v.name: fill[v.name] / v.fill.greatest for v in vessels},
                fill=fill,
            )
        if stage.tank and stage.name in design.tanks and stage.tank.factor[i]:
            need = operation.tank_need(stage.tank, i, batch, batches[j + 1])
            tank_use[stage.name] = need / design.tanks[stage.name]
    full = [
        f"{s}.{v}"
        for s, visit in visits.items()
        for v, use in visit.size_use.items()
        if use >= FULL
    ]
    return ProductRun(
        hours_per_kg=pace,
        revenue=None if product.price is None else product.price * product.demand,
        stages=visits,
        tank_use=tank_use,
        time_bottlenecks=[stage for stage, visit in visits.items() if visit.time_use >= FULL],
        size_bottlenecks=full + [f"tank after {s}" for s, use in tank_use.items() if use >= FULL],
        at_least_fill=at_least_fill,
        made=counts[-1] * batches[-1] if i in plant.counted else product.demand,
        changeover_hours=product.changeover_hours,
    )
