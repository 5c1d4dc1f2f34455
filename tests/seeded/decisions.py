"""Features that leave decisions open: choices, options, owned units and a limit on the tanks.

Figures are drawn around the rough design, so that each decision can go either way.
"""

import math
from copy import deepcopy

from tests.seeded.costs import add_consumable
from tests.seeded.lines import law, tank
from tests.seeded.spec import Choice, Item, Option, Term, rounded


def choices(d):
    for add in d.some([_titre, _passes, _grade], 0.55):
        add(d)


def options(d):
    for stage in d.some(_with_a_vessel(d), 0.45):
        moved = stage.items if d.chance(0.5) else stage.items[:1]
        stage.items = stage.items[len(moved) :]
        names = ["steel", "single_use", "intensified"][: 3 if d.chance(0.25) else 2]
        stage.options = [Option(name, deepcopy(moved)) for name in names]
        _single_use(d, stage, stage.options[1])
        for option in stage.options[2:]:
            _intensified(d, stage, option)
        if d.chance(0.5):
            for option in stage.options:
                option.time = option.time or list(stage.time)
            stage.time = None


def clear_options(d):
    """Every stage is either steel or single-use, and has a clear favourite."""
    _steel_or_bags(d, lambda: d.between(*d.one_of((0.1, 0.5), (0.9, 2))))


def close_options(d):
    """Every stage is either steel or single-use, and the two are nearly tied."""
    _steel_or_bags(d, lambda: d.between(0.3, 0.9))


def owned(d):
    for item in d.some(d.spec.items, 0.4):
        usual = d.usual_size(item)
        for _ in range(d.one_of(1, 1, 2) if item.kind == "tank" else d.one_of(1, 1, 2, 2, 3)):
            size = rounded(usual * d.between(0.45, 1.8), 2)
            if isinstance(item.size, list) and d.chance(0.5):
                size = min(item.size, key=lambda listed: abs(math.log(listed / size)))
            item.owned.append(item.owned[-1] if item.owned and d.chance(0.4) else size)
        if isinstance(item.size, tuple) and d.chance(0.25):
            _exclude_an_owned_size(item, usual)


def max_tanks(d):
    """Cheap tanks after every stage, so that the plant wants more than it may have."""
    spec = d.spec
    tanks = {each.after: each for each in spec.tanks}
    spec.tanks = [tanks.get(name) or tank(d, name) for name in d.stage_names[:-1]]
    for each in spec.tanks:
        each.item.cost = [term.times(0.4) for term in each.item.cost]
    limit = min(d.one_of(0, 1, 1, 1, 2), len(spec.tanks) - 1)
    spec.max_tanks = max(limit, sum(each.required for each in spec.tanks))


def _with_a_vessel(d):
    """The stages without options whose first item is a vessel."""
    return [s for s in d.spec.stages if not s.options and s.items[0].kind == "vessel"]


def _runs_at_a_cost(d):
    return any(part.batch_cost for part in d.spec.parts)


def _faster(time, share, **powers):
    return [time[0].times(share, **powers), *time[1:]]


def _dilute(d, item, **powers):
    """Let a choice shrink the item's factor, or a part of it."""
    first, *rest = item.factor
    if not item.fill[0] and d.chance(0.3):
        item.factor = [first.times(0.7, **powers), first.times(0.3), *rest]
    else:
        item.factor = [first.times(**powers), *rest]


def _titre(d):
    """A higher titre shrinks the first vessels, and takes longer to reach."""
    spec, first = d.spec, d.spec.stages[0]
    values = [0.5, 1, 1.5, 2, 3] if d.chance(0.25) else (0.5, 3)
    spec.choices.append(Choice("titre", values, d.chance(0.75)))
    reached = _with_a_vessel(d)[: d.rng.randint(1, 2)]
    tanks = [each.item for each in spec.tanks if each.after in [stage.name for stage in reached]]
    for item in [stage.items[0] for stage in reached] + d.each(tanks, 0.5):
        _dilute(d, item, titre=-1)
    first.time.append(Term(d.table(0.1, 0.3)).times(d.hours(first), titre=2.5))
    if _runs_at_a_cost(d) and d.chance(0.5):
        feed = Term(d.table(0.3, 1)).times(d.per_batch(20_000) / d.batch, B=1, titre=1)
        first.batch_cost = [*(first.batch_cost or []), feed]


def _passes(d):
    """Each pass takes time, and shrinks a vessel."""
    stage = d.one_of(*_with_a_vessel(d)[1:] or _with_a_vessel(d))
    values = [1, 2, 3, 4] if d.chance(0.75) else (1, 4)
    d.spec.choices.append(Choice("passes", values, d.chance(0.2)))
    _dilute(d, stage.items[0], passes=-0.8)
    each_pass = Term(d.hours(stage)).times(d.between(0.2, 0.6), passes=1)
    stage.time = [*_faster(stage.time, 0.5), each_pass]
    if _runs_at_a_cost(d) and d.chance(0.5):
        wear = Term(d.per_batch(d.between(3000, 20_000)), {"passes": 1})
        stage.batch_cost = [*(stage.batch_cost or []), wear]


def _grade(d):
    """A better grade of equipment costs more, and speeds up the slowest stage."""
    stage = max(d.spec.stages, key=d.hours)
    d.spec.choices.append(Choice("grade", [1, 1.5, 2, 3] if d.chance(0.3) else (0.7, 3)))
    main, *rest = stage.items[0].cost
    stage.items[0].cost = [main.times(0.7), main.times(0.25, grade=d.one_of(1.5, 2)), *rest]
    stage.time = _faster(stage.time, 1.2, grade=-0.6)


def _as_a_bag(d, vessel, share):
    """A cheaper and smaller vessel, with a bag that weighs that share of the old price."""
    if share:
        add_consumable(d, vessel, share)
    vessel.cost = [term.times(0.4 if share else d.between(0.5, 0.9)) for term in vessel.cost]
    vessel.size = sorted(vessel.size)[:-1] if isinstance(vessel.size, list) else (200, 2000)


def _single_use(d, stage, option):
    vessel, runs = option.items[0], _runs_at_a_cost(d)
    _as_a_bag(d, vessel, d.between(0.3, 1.5) if runs else 0)
    if d.chance(0.75):
        option.time = _faster(stage.time, 0.8 if runs else 1.25)
    if d.chance(0.25):
        vessel.name = "bag"
    if d.chance(0.25):
        vessel.size = [200, 500, 1000, 2000]
    if d.chance(0.35):
        counts = ((1, 4), None), ((2, 4), None), (None, (1, 3)), ((1, 2), (1, 3))
        option.out_of_phase, option.in_phase = d.one_of(*counts)
    if runs and d.chance(0.3):
        option.batch_cost = [Term(d.per_batch(d.between(5000, 40_000)))]


def _intensified(d, stage, option):
    """Faster, with another cost power, and with a rate item whatever the others have."""
    vessel, shift = option.items[0], d.one_of(-0.15, 0.15)
    scale = d.between(0.9, 1.6) * d.usual_size(vessel) ** -shift
    main, *rest = vessel.cost
    vessel.cost = [main.times(scale, V=round(main.powers["V"] + shift, 2)), *rest]
    option.time = _faster(stage.time, 0.55)
    if all(item.kind != "rate" for item in stage.items + option.items):
        option.items.append(Item("rate", "loop", law(d, 600, 1500, "R"), (1, 300)))
        option.time.append(Term(d.table(0.01, 0.03)).times(d.hours(stage), B=1, R=-1))
    if d.chance(0.4):
        option.out_of_phase = (1, 2)


def _steel_or_bags(d, bag_share):
    d.spec.capital_charge = 0.2
    for stage in _with_a_vessel(d):
        single_use = Option("single_use", deepcopy(stage.items), _faster(stage.time, 0.8))
        _as_a_bag(d, single_use.items[0], bag_share())
        stage.options = [Option("steel", stage.items, stage.time), single_use]
        stage.items, stage.time, stage.out_of_phase, stage.in_phase = [], None, (1, 3), (1, 2)


def _exclude_an_owned_size(item, usual):
    low, high = item.size
    under, over = rounded(0.8 * max(item.owned), 2), rounded(1.25 * min(item.owned), 2)
    if low < under < high and max(item.owned) > usual:
        item.size = low, under
    elif low < over < high:
        item.size = over, high
