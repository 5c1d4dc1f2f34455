"""The line that every other feature starts from: products, stages and tanks."""

import math

from tests.seeded.spec import ANY, Item, Stage, Tank, Term, rounded


def varied_line(d):
    """Every form of cost, size, count and time."""
    for product in d.spec.products:
        product.demand = round(d.between(100_000, 700_000) / len(d.names))
        if d.chance(0.25):
            product.batch = d.one_of(*_ranges(d.between(50, 400), d.between(500, 2000)))
    d.spec.stages = [_stage(d, name) for name in d.stage_names]
    d.spec.tanks = [tank(d, name) for name in d.each(d.stage_names[:-1], 0.65)]


def long(d):
    """A regular line in its place: capped vessels, and an optional tank after most stages."""
    for product in d.spec.products:
        product.demand = round(750_000 / len(d.names) * d.rng.uniform(0.5, 1.5), -3)
        product.batch = ANY
    d.spec.stages = [_regular_stage(d, name) for name in d.stage_names]
    d.spec.tanks = [_regular_tank(d, name) for name in d.each(d.stage_names[:-1], 0.65)]


def law(d, low, high, letter="V", powers=(0.5, 0.75)):
    return [Term(d.between(low, high), {letter: round(d.rng.uniform(*powers), 2)})]


def tank(d, after):
    item = Item("tank", "tank", _cost(d, "V", 60), _size(d, 8000), [Term(d.table(1, 5, none=0.1))])
    return Tank(after, item, d.one_of(1.5, 3, 3, 10), d.one_of("sum", "max"), d.chance(0.15))


def _ranges(low, high):
    return (low, math.inf), (0, high), (low, high)


def _cost(d, letter, scale):
    main = Term(d.between(scale / 2, scale * 2), {letter: d.one_of(0.5, 0.6, 0.6, 0.8)})
    return d.one_of(
        *[[main]] * 3,
        [main, Term(d.between(1000, 20_000))],
        [main, Term(d.between(scale / 5000, scale / 200), {letter: 1.4})],
        [Term(d.between(scale / 200, scale / 30), {letter: 1.15})],
    )


def _size(d, typical):
    low, high = d.between(typical / 10, typical / 2), d.between(typical, typical * 4)
    step = d.one_of(1.3, 1.6, 2.0)
    catalogue = [rounded(1.5 * high / step**k) for k in range(d.rng.randint(2, 7))]
    if d.chance(0.03):
        return high, high
    return d.one_of(ANY, ANY, ANY, *_ranges(low, high), catalogue)


def _stage(d, name):
    """No product skips the first stage, which has a vessel and a fixed time."""
    first = name == d.stage_names[0]
    stage = Stage(name, time=[Term(d.table(1, 14))], skip=d.each(d.names[1:], 0 if first else 0.15))
    stage.out_of_phase = d.one_of((1, 3), (1, 4), (1, 4), (1, 6), (2, 4), (2, 2))
    stage.in_phase = d.one_of((1, 1), (1, 2), (1, 3), (1, 4), (1, 4), (2, 3))
    has_rate = d.chance(0.35)
    for k in range(d.one_of(1, 1, 1, 2, 0 if has_rate and not first else 1)):
        factor = [Term(d.table(0.7, 6, none=0.3 if k else 0))]
        stage.items.append(Item("vessel", f"v{k + 1}", _cost(d, "V", 300), _size(d, 2500), factor))
    if has_rate:
        stage.items.append(Item("rate", "r", _cost(d, "R", 2000), _size(d, 30)))
        batch, rate = d.one_of(*[(1, -1)] * 3, (1, -0.8), (0.7, -1), (1.2, -1))
        stage.time.append(Term(d.table(0.03, 0.3), {"B": batch, "R": rate}))
        if not first and d.chance(0.15):
            del stage.time[0]
    if d.chance(0.3):
        power = d.one_of(0.4, 0.5, 1, 1, 1.3, 2, -0.5)
        stage.time.append(Term(d.table(0.5 / 500**power, 3 / 500**power), {"B": power}))
    return stage


def _regular_stage(d, name):
    size = d.one_of(*[(200, 1500), (200, 3000), (200, 6000)] * 8, [630, 1000, 1600, 2500, 4000])
    items = [Item("vessel", "main", law(d, 300, 1000), size, [Term(d.table(1.3, 7))])]
    if d.chance(0.25):
        cost = [Term(200, {"V": 0.6})]
        items.append(Item("vessel", "receiver", cost, (0, 5000), [Term(d.table(1.3, 7))]))
    time = [Term(d.table(0.65, 1.45)).times(d.between(1, 12))]
    if d.chance(0.4):
        items.append(Item("rate", "drive", law(d, 700, 2700, "R", (0.65, 0.9))))
        time.append(Term(d.table(0.1, 0.45), {"B": 1, "R": -1}))
    skip = d.each(d.names[1:], 0 if name == d.stage_names[0] else 0.1)
    return Stage(name, items, time, out_of_phase=(1, 4), in_phase=(1, 3), skip=skip)


def _regular_tank(d, after):
    cost, factor = [Term(d.between(90, 270), {"V": 0.55})], [Term(d.table(1.3, 4.3))]
    return Tank(after, Item("tank", "tank", cost, (100, 20_000), factor), d.one_of(3, 5))
