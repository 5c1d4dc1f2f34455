"""The genes of a plant: what the search chooses, and within which bounds."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from mbpd_dsl.compiler.downtime import total_downtime
from mbpd_dsl.compiler.stage_form import FIXED, StageForm, fills_room
from mbpd_dsl.model.decided import middle_choices, with_choices, with_options
from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.plant import Count, Plant, Stage

LEVEL_WHY = (
    "How large the equipment is at least, in all and at each stage and tank: larger "
    "batches are fewer, and cost less to run."
)
_WHY = {
    "rate": "The rate item at {}, as the logarithm of its margin over the least size: a larger one "
    "allows smaller batches.",
    "oversize": "The rate item at {}, as the logarithm of its ratio to the least that keeps the "
    "pace, where that is above 0: a larger one shortens the first batch's way through.",
    "out_of_phase": "Units out of phase at {}: more of them allow smaller batches.",
    "in_phase": "Units in phase at {{}}: more of them may pay, since {}.",
    "has_tank": "Whether a tank follows {}: it may let the batches on one side be smaller.",
}


class Gene(NamedTuple):
    """A number that the search varies. One that is `whole` is rounded down.

    `stage` is the index of its stage, or -1. `why` says why it is needed, with a slot for stages.
    """

    name: str
    role: str
    stage: int
    low: float
    high: float
    whole: bool = False
    why: str = ""


def stage_genes(
    plant: Plant, j: int, stage: Stage, form: StageForm, name: Callable[[str], str]
) -> list[Gene]:
    """The genes of a stage or an option. `name` gives the identifier for a role."""
    rate, is_count_derived = stage.rate, stage.in_phase.free and not form.in_phase_gene
    can_vary = rate and (is_count_derived or rate.owned or rate.size.low < rate.size.high)
    may_grow = form.uses_rate and can_vary
    sets_batch = form.kind == "general" or FIXED in form.time  # else the pace sets the rate's size
    span = 7 if form.kind == "linear" or all(form.time.get(FIXED, [0])) else 14
    has_own_counts, has_level = not stage.options, stage.option is None and fills_room(plant)
    bears = form.time or "out_of_phase" in form.named
    roles = {
        "rate": (may_grow and sets_batch, Count(-span, span)),
        "oversize": (plant.counted and may_grow, Count(-4, 4)),
        "out_of_phase": (has_own_counts and bears, stage.out_of_phase),
        "in_phase": (has_own_counts and form.in_phase_gene, stage.in_phase),
        "has_tank": (stage.tank and not stage.tank.required, Count(0, 1)),
        "level": (has_level and any(own.vessels for own in stage.variants), Count(-2, 2)),
        "tank_level": (has_level and stage.tank, Count(-2, 2)),
    }
    why = _WHY | {"in_phase": _WHY["in_phase"].format(form.in_phase_gene)}
    return [
        Gene(name(role), role, j, *ends, role in (*COUNTS, "has_tank"), why.get(role, LEVEL_WHY))
        for role, (is_needed, ends) in roles.items()
        if is_needed and ends.free
    ]


def _typical(plant: Plant) -> Plant:
    """The plant with middling choices and the first options, for a rough idea of its figures."""
    picks = {stage.name: stage.variants[0].option for stage in plant.stages}
    return with_choices(with_options(plant, picks), middle_choices(plant))


def usual_cycle(plant: Plant) -> list[float]:
    """Half of each product's longest fixed time."""
    forms = [StageForm(plant, stage) for stage in _typical(plant).stages]
    return [_cycle_time(forms, i, 0.0) / 2 for i in range(len(plant.products))]


def nominal_pace(plant: Plant) -> tuple[list[float], float]:
    """A rough pace for each product, and how far in logarithms the best may lie from it.

    Each item would be used evenly at paces in proportion to the products' loads on it. The best
    paces lie among those, unless a limit holds a product back or its demand is tiny.
    """
    leeway = float(plant.has_options or bool(plant.choices))
    plant, made = _typical(plant), plant.made
    forms = [StageForm(plant, stage) for stage in plant.stages]
    logs = [0.0] * len(plant.products)
    if len(made) < 2 and not plant.counted:
        return [1.0] * len(logs), 1.0
    cycle = {i: _cycle_time(forms, i) for i in made}
    loads = [
        {i: math.log(vessel.factor[i] * cycle[i]) for i in made if vessel.factor[i]}
        for stage in plant.stages
        for vessel in stage.vessels
    ]
    loads += [
        {i: math.log(row[i]) for i in made if row[i]}
        for form in forms
        for (batch_power, rate_power), row in form.time.items()
        if batch_power or rate_power
    ]
    loads = [load for load in loads if len(load) > 1]
    centres = [fmean(load.values()) for load in loads]
    for i in made:
        own = [load[i] - centre for load, centre in zip(loads, centres, strict=True) if i in load]
        logs[i] = fmean(own) if own else 0.0
    demand = {i: plant.products[i].demand + plant.z * plant.products[i].demand_sd for i in made}
    hours = max(plant.horizon - total_downtime(plant), plant.horizon / 1000)
    shift = math.log(hours / sum(demand[i] * math.exp(logs[i]) for i in made))
    lifts = []
    for i in made:
        lifts.append(max(0.0, _log_fastest_pace(plant, forms, i) - logs[i] - shift))
        logs[i] += shift + lifts[-1]
    uneven = max((_spread([v - logs[i] for i, v in load.items()]) for load in loads), default=0.0)
    shares = _spread([logs[i] + math.log(demand[i]) for i in made])
    reach = 2.0 + leeway + (uneven + 0.7 * shares + min(max(lifts), 2.0)) / 2
    return [float(f"{math.exp(v):.3g}") for v in logs], round(min(reach, 40.0), 1)


def _spread(values: list[float]) -> float:
    return max(values) - min(values)


def _cycle_time(forms: list[StageForm], i: int, otherwise: float = 1.0) -> float:
    return max(form.time[FIXED][i] if FIXED in form.time else 0.0 for form in forms) or otherwise


def _log_fastest_pace(plant: Plant, forms: list[StageForm], i: int) -> float:
    """Roughly, the pace that limits on batches and sizes keep a product from beating."""
    fastest = 1e-300
    for stage, form in zip(plant.stages, forms, strict=True):
        units = stage.in_phase.high
        batch = min(
            [plant.products[i].batch.high]
            + [units * v.size.high / v.factor[i] for v in stage.vessels if v.factor[i]]
        )
        rate = stage.rate.size.high if stage.rate else 1.0
        for (batch_power, rate_power), row in form.time.items():
            if 0 <= batch_power <= 1 and rate_power >= -1:
                per_kg = row[i] * (batch / units) ** (batch_power - 1) * rate**rate_power / units
                fastest = max(fastest, per_kg / stage.out_of_phase.high)
    return math.log(fastest)
