"""Features of the demand and of the campaigns."""

from statistics import geometric_mean

from tests.seeded.spec import rounded


def uncertain(d):
    d.spec.service_level = d.one_of(0.8, 0.95, 0.99)
    for product in d.some(d.spec.products, 0.8):
        product.demand_sd = round(product.demand * d.rng.uniform(0.05, 0.3))


def no_demand(d):
    """The second product has no demand, though it may keep an uncertain one."""
    for product in d.spec.products[1:2]:
        product.demand = 0


def whole(d):
    d.spec.whole = True


def changeovers(d):
    spec = d.spec
    for product in spec.products:
        product.campaigns = d.one_of(1, 1, 1, 1, 2, 2, 3, 4)
    campaigns = sum(product.campaigns for product in spec.products)
    usual = rounded(spec.horizon * d.rng.uniform(0.01, 0.15) / max(campaigns, 4))
    spec.changeover = usual if d.chance(0.8) else 0
    for product in (d.each if spec.changeover else d.some)(spec.products, 0.3):
        product.changeover = rounded(usual * d.one_of(0, 0.5, 1.5, 2.5))


def few_batches(d):
    """Long times and little demand, as in biologics. The first batches leave most hours free."""
    spec = d.spec
    way_through = 7 * len(spec.stages) * sum(product.campaigns for product in spec.products)
    longer = min(d.rng.uniform(0.1, 0.3) * spec.horizon / way_through, 25)
    less = max(longer * d.rng.uniform(1.3, 2.5), d.rng.uniform(5, 15))
    for stage in spec.stages:
        stage.time = [term.times(longer) for term in stage.time]
    for p in spec.products:
        p.demand, p.demand_sd = round(p.demand / less), round(p.demand_sd / less)


def fills(d):
    """Greatest fills, and least ones that tend to bind."""
    vessels = [item for item in d.spec.items if item.kind == "vessel"]
    tightness = d.one_of(0.7, 0.9, 1, 1, 1.15)
    for vessel, evenness in d.some(list(zip(vessels, _evenness(vessels), strict=True)), 0.85):
        greatest = d.one_of(0.7, 0.8, 0.8, 0.85, 0.9, 1)
        least = rounded(greatest * min(evenness * tightness, d.rng.uniform(0.3, 0.7)))
        vessel.fill = least if d.chance(0.7) else 0, greatest
    for tank in d.each(d.spec.tanks, 0.6):
        tank.item.fill = 0, d.one_of(0.75, 0.8, 0.9)


def strained(d):
    """Few designs will do, and often none: for its least fills, or for its demand."""
    filled = [item for item in d.spec.items if item.fill[0]]
    if filled and d.chance(0.7):
        for item in filled:
            least, greatest = item.fill
            item.fill = rounded(min(2 * least, 0.7 * greatest)), greatest
    else:
        for product in d.spec.products:
            product.demand *= 6


def _evenness(vessels):
    """Each vessel's least load over its greatest, with one batch for each product that suits all.

    A least fill near this share of the greatest tends to bind, and one above it may be too much.
    """
    factors = [{p: x for p, x in vessel.factor[0].scale.items() if x} for vessel in vessels]
    batch = {p: 1.0 for row in factors for p in row}
    for _ in range(10):
        sizes = [(row, geometric_mean(x * batch[p] for p, x in row.items())) for row in factors]
        batch = {p: geometric_mean(size / row[p] for row, size in sizes if p in row) for p in batch}
    loads = ([x * batch[p] for p, x in row.items()] for row in factors)
    return [min(each) / max(each) for each in loads]
