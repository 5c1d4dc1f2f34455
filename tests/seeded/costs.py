"""Features of the cost: running costs, price lists and cost curves."""

import math

from tests.seeded.spec import Term, rounded

_TYPICAL = {"vessel": 2500, "rate": 30, "tank": 8000}


def running(d):
    """A capital charge, an hourly cost and batch costs, which weigh about as much as each other."""
    spec = d.spec
    spec.capital_charge = d.one_of(0.1, 0.15, 0.2, 0.3, 1)
    if d.chance(0.55):
        spec.hourly_cost = rounded(spec.capital_charge * len(spec.stages) * d.between(1, 60))
    weight = d.between(6000, 300_000)
    for stage in d.some(spec.stages, 0.65):
        usual = d.per_batch(weight)
        stage.batch_cost = [Term(usual).times(d.between(0.3, 3))]
        if d.chance(0.6):
            stage.batch_cost.append(Term(d.table(0.1, 1)).times(usual / d.batch, B=1))
        if d.chance(0.2):
            power = d.one_of(0.5, 0.7, 1.3, 2)
            stage.batch_cost.append(Term(d.between(0.1, 1)).times(usual / d.batch**power, B=power))
    for item in d.each([item for item in spec.items if item.kind != "tank"], 0.25):
        add_consumable(d, item, d.between(0.1, 2), d.one_of(0.5, 0.7, 0.7, 1, 1, -0.5))


def add_consumable(d, item, share, power=0.5):
    """A bag or a resin that weighs that share of the item's price; or a loss that falls with it."""
    size = d.usual_size(item)
    cost = d.per_batch(share * d.price(item, size))
    item.batch_cost = [Term(rounded(cost / size**power), {item.letter: power})]


def lists(d):
    """A price for each size of a catalogue. A larger size may be the cheaper one."""
    items = _priced_by_size(d)
    for item in [x for x in items if isinstance(x.size, list)] or d.some(items, 0):
        if isinstance(item.size, tuple):
            low, high = _both_ends(item)
            item.size = sorted({rounded(low * (high / low) ** (k / 4)) for k in range(5)})
        item.prices = [rounded(d.price(item, x) * d.between(0.8, 1.25), 4) for x in item.size]
        item.cost = []


def curves(d):
    """A curve of about the same price as the item's law."""
    for item in d.some(_priced_by_size(d), 0.6):
        low, high = _both_ends(item)
        if isinstance(item.size, tuple):
            item.size = low, high
        middle = rounded(math.sqrt(low * high))
        shape = _shape(d, f"({item.letter} / {middle:g})", high / middle)
        item.curve, item.cost = f"{d.price(item, middle):.4g} * {shape}", []


def _priced_by_size(d):
    """The items that have several sizes, and a law with no choice in it."""
    items = [item for item in d.spec.items if item.cost and min(item.size) < max(item.size)]
    return [item for item in items if all(set(t.powers) <= {item.letter} for t in item.cost)]


def _both_ends(item):
    low, high, typical = min(item.size), max(item.size), _TYPICAL[item.kind]
    high = high if high < math.inf else max(typical * 5, 2 * low)
    return low or min(typical / 20, high / 2), high


def _shape(d, x, reach):
    """It is about 1 where `x` is 1, and rises from 1 / `reach` to `reach`."""
    slope = round(d.rng.uniform(0.4, 0.9), 2)
    bend = d.rng.uniform(-0.9, 0.9) * slope / (2 * math.log(1.05 * reach))
    return d.one_of(
        f"10^({slope} * log10{x} + {bend * math.log(10):.3g} * log10{x}^2)",
        f"exp({slope} * ln{x} + {bend:.3g} * ln{x}^2)",
        f"exp({slope} * ln{x} - {abs(bend):.3g} * ln{x}^2)",
        f"({x}^{slope} - {0.7 * (1.05 * reach) ** -slope:.3g})",
        f"exp({1.5 / reach:.3g} * {x})",
        f"max(0.7, {x}^{slope})",
        f"min({x}^0.9, 1.1 * sqrt{x}, 0.6 + 0.5 * {x})",
    ).replace("+ -", "- ")
