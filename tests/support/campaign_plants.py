"""Seeded plants, as text, with whole batches, changeovers, campaigns and fills.

They are the random and the wide plants with those keys added. `whole` and `fill` say whether a
plant has whole batches and fills; where they are None, the seed decides.
"""

import random
import re
from statistics import geometric_mean

from hypothesis import assume

from mbpd_dsl import InputError, loads
from tests.support.random_plants import random_plant
from tests.support.wide_plants import wide_plant


def campaign_plant(seed, products=None, stages=None, *, whole=None, fill=None):
    """A plant of up to 6 products and 8 stages. Some are infeasible.

    In some the batches are few and long, as in biologics; in the others there are hundreds.
    """
    rng = random.Random(f"campaigns {seed}")
    whole, fill = _decide(rng, whole, 0.65), _decide(rng, fill, 0.65)
    few, uncertain = rng.random() < (0.6 if whole else 0.2), rng.random() < 0.2
    text = random_plant(seed, products, stages, uncertain)
    text = text.replace("plant random_", "plant campaign_")
    if rng.random() < 0.15:
        text = re.sub(r"(product p2 \{ demand = )\d+", r"\g<1>0", text)
    campaigns = _campaigns(rng, text)
    if few:
        text = _slowed(rng, text, sum(campaigns))
    strained = random.Random(f"strained {seed}").random() < 0.3
    return _with_keys(rng, text, campaigns, whole, fill, strained)


def wide_campaign_plant(seed):
    """`wide_plant` with the keys. A tiny demand is then less than one batch."""
    rng = random.Random(f"wide campaigns {seed}")
    whole, fill = rng.random() < 0.65, rng.random() < 0.65
    text = wide_plant(seed, 3, 4)
    return _with_keys(rng, text, _campaigns(rng, text), whole, fill)


def loadable(text):
    """In whole batches, a wide plant whose times are all in proportion to B has no optimum."""
    try:
        return loads(text)
    except InputError as error:
        assume("shrinks without end" not in str(error) or "batches = whole" not in text)
        raise


def _decide(rng, given, chance):
    """It always draws, so that giving what the seed would decide changes nothing."""
    drawn = rng.random() < chance
    return drawn if given is None else given


def _campaigns(rng, text):
    return [rng.choice([1, 1, 1, 1, 2, 2, 3, 4]) for _ in re.findall(r"(?m)^product ", text)]


def _slowed(rng, text, campaigns):
    """Longer times and less demand, while the first batches' way through leaves most hours free."""
    way_through = 7 * len(re.findall(r"(?m)^stage ", text)) * campaigns
    longer = round(min(rng.uniform(0.1, 0.3) * 6000 / way_through, 25), 1)
    less = max(longer * rng.uniform(1.3, 2.5), rng.uniform(5, 15))
    text = re.sub(r"time = (.*)", rf"time = {longer} * (\1)", text)
    return re.sub(r"(demand\w* = )(\d+)", lambda m: f"{m[1]}{round(int(m[2]) / less)}", text)


def _with_keys(rng, text, campaigns, whole, fill, strained=False):
    """A `strained` plant has least fills that few designs can keep, and often none."""
    plant = loads(text)
    usual = plant.horizon * rng.uniform(0.01, 0.15) / max(sum(campaigns), 4)
    counts, evenness = iter(campaigns), iter(_evenness(plant))
    tightness = rng.choice([0.7, 0.9, 1.0, 1.0, 1.15]) * (2 if strained else 1)

    def of_plant():
        if whole or rng.random() < 0.2:
            yield f"batches = {'whole' if whole else 'continuous'}"
        if rng.random() < 0.75 or not (whole or fill):
            yield f"changeover = {usual:.3g} h"

    def of_product():
        if (count := next(counts)) > 1:
            yield f"campaigns = {count}"
        if rng.random() < 0.3:
            yield f"changeover = {usual * rng.choice([0, 0.5, 1.5, 2.5]):.3g} h"

    def of_vessel():
        greatest = rng.choice([70, 80, 80, 85, 90, 100])
        least = float(f"{greatest * min(next(evenness) * tightness, rng.uniform(0.3, 0.7)):.3g}")
        if fill and rng.random() < 0.85:
            both = [f"{least:g}..{greatest} %"] * 4 + [f"{least / 100:g}..{greatest / 100}"]
            yield "fill = " + rng.choice([*both, f"..{greatest} %", f"{greatest} %"])

    def of_tank():
        if fill and rng.random() < 0.6:
            yield f"fill = {rng.choice(['80 %', '..90 %', '0.75'])}"

    blocks = {"plant": of_plant, "product": of_product, "vessel": of_vessel, "tank": of_tank}

    def extended(match):
        return "; ".join([match[1], *blocks[match[2]]()]) + " }"

    return re.sub(rf"(?m)^( *({'|'.join(blocks)}) .*) \}}$", extended, text)


def _evenness(plant):
    """Each vessel's least load over its greatest, with one batch for each product that suits all.

    A least fill near this share of the greatest tends to bind, and one above it may be too much.
    """
    factors = [
        {i: factor for i, factor in enumerate(vessel.factor) if factor}
        for stage in plant.stages
        for vessel in stage.vessels
    ]
    batch = {i: 1.0 for row in factors for i in row}
    for _ in range(10):
        sizes = [
            (row, geometric_mean(f * batch[i] for i, f in row.items())) for row in factors if row
        ]
        batch = {i: geometric_mean(size / row[i] for row, size in sizes if i in row) for i in batch}
    loads_of = ([f * batch[i] for i, f in row.items()] or [1.0] for row in factors)
    return [min(each) / max(each) for each in loads_of]
