"""The edges of the language: legal, but hard on a solver's arithmetic."""

import math
from collections import defaultdict

from tests.seeded.draft import USUAL
from tests.seeded.spec import Term, rounded

_NEAR = [1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-11]
_USUAL = USUAL | {"V": 2500}


def edges(d):
    """Products with no demand or no least batch, lone terms, powers near 0 and 1, ratios near 1,
    and masses, sizes and costs on scales from 1e-6 to 1e12, each product and item on its own."""
    _odd_demands(d)
    _odd_items(d)
    _odd_times(d)
    _rescale(d)


def _near(d, value):
    return value + d.one_of(-1, -1, 1) * d.one_of(*_NEAR)


def _with_power(term, name, power):
    """The term has the same value as before at the usual value of `name`."""
    return term.times(_USUAL[name] ** (term.powers.get(name, 0) - power), **{name: power})


def _odd_power(d, term, name, sign=1):
    return _with_power(term, name, sign * abs(_near(d, d.one_of(0, 1)))) if d.chance(0.2) else term


def _odd_demands(d):
    spec = d.spec
    spec.horizon = d.one_of(6000, 6000, 6000, 1500, 300)
    spec.service_level = d.one_of(*[spec.service_level] * 3, 0.5000001, 0.95, 0.999999)
    for product in spec.products:
        if d.chance(0.4):
            product.demand_sd = product.demand * d.one_of(1e-7, 0.05, 0.2)
        product.demand *= d.one_of(*[1] * 8, 0, 1e-4, 1e-9)


def _odd_items(d):
    for item in d.spec.items:
        if item.cost and d.chance(0.1):
            item.cost.append(_with_power(item.cost[0], item.letter, 3))
        weight = d.one_of(*[1] * 12, 1e-9, 1e-4, 1e5)
        item.cost = [_odd_power(d, term, item.letter).times(weight) for term in item.cost]
        users = {name: not d.chance(0.08) for name in d.names}
        item.factor = [term.times(users) for term in item.factor]
    for tank in d.spec.tanks:
        tank.max_ratio = d.one_of(1, 1.000001, 1e6, 1e12, *[tank.max_ratio] * 5)


def _odd_times(d):
    """All the times of a product with no least batch are in proportion to `B`."""
    in_proportion = d.each(d.names[1:], 0.15)
    for part in (part for part in d.spec.parts if part.time):
        with_rate = [term for term in part.time if "R" in term.powers]
        terms = with_rate if with_rate and d.chance(0.3) else list(part.time)
        if not with_rate and d.chance(0.2):
            terms[0] = _with_power(terms[0], "B", 0.5)
        for _ in range(d.one_of(*[0] * 7, 1, 4)):
            power = d.one_of(0.4, 0.9, 1, 1.3, 2, -0.5)
            terms.append(_with_power(Term(d.table(0.1, 1)), "B", power))
        part.time = [_odd_time(d, term) for term in terms]
        if in_proportion:
            those = {name: name in in_proportion for name in d.names}
            others = {name: not is_one for name, is_one in those.items()}
            own = [_with_power(term, "B", 1).times(those) for term in part.time]
            part.time = [term.times(others) for term in part.time] + own


def _odd_time(d, term):
    if "R" not in term.powers:
        return _odd_power(d, term, "B")
    term = _with_power(term, "B", _near(d, 1)) if d.chance(0.4) else _odd_power(d, term, "B")
    return _odd_power(d, term, "R", sign=-1)


def _rescale(d):
    """Count money, each product's mass and each item's size in a unit of its own."""

    def scale():
        return 10.0 ** d.rng.randint(-6, 12) if d.chance(0.5) else 1.0

    spec, money, common, sizes = d.spec, scale(), scale(), defaultdict(scale)
    mass = {name: scale() if d.chance(0.2) else common for name in d.names}

    def converted(terms, unit, **units):
        """`unit` is that of the formula's value. Only a table can hold powers of the masses."""
        found = []
        for term in terms or []:
            rest = unit / math.prod(units.get(name, 1) ** x for name, x in term.powers.items())
            power = term.powers.get("B", 0)
            found.append(term.times({p: rest / mass[p] ** power for p in mass} if power else rest))
        return terms and found

    def convert(item, size):
        item.size, item.owned = _times(item.size, size), _times(item.owned, size)
        item.prices = _times(item.prices, money)
        item.cost = converted(item.cost, money, V=size, R=size)
        item.batch_cost = converted(item.batch_cost, money, V=size, R=size)
        item.factor = [term.times({p: size / mass[p] for p in mass}) for term in item.factor]
        if item.curve:
            curve = item.curve.replace(item.letter, f"{item.letter} / {size:g}")
            item.curve = f"{money:g} * {curve}"

    spec.hourly_cost = rounded(spec.hourly_cost * money)
    for p in spec.products:
        p.demand, p.demand_sd = _times((p.demand, p.demand_sd), mass[p.name])
        p.batch = _times(p.batch, mass[p.name])
    for stage in spec.stages:
        rate = sizes[stage.name]
        for part in (stage, *stage.options):
            part.time = converted(part.time, 1, R=rate)
            part.batch_cost = converted(part.batch_cost, money, R=rate)
            for item in part.items:
                convert(item, rate if item.kind == "rate" else sizes[f"{stage.name}.{item.name}"])
    for tank in spec.tanks:
        convert(tank.item, scale())
    for rule in spec.requirements:
        rule.left, rule.right = (converted(side, 1, **sizes) for side in (rule.left, rule.right))


def _times(values, scale):
    return type(values)(rounded(value * scale, 4) for value in values)
