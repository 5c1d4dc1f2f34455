"""Seeded plants, as text, with running costs, price lists and cost curves.

They are the random plants, a quarter of them with campaigns, with those keys added.
"""

import ast
import math
import random
import re

from mbpd_dsl import loads
from tests.support.campaign_plants import campaign_plant
from tests.support.random_plants import random_plant

_ITEM = re.compile(r"(?m)^( *(vessel|rate|tank) [^{]*\{ )cost = ([^;}]*?)( ?[;}].*)$")
_SIZE = re.compile(r"; size = (\[.*?\]|[^; ]*)")
_TYPICAL = {"vessel": 2500, "rate": 30, "tank": 8000}


def cost_plant(seed, products=None, stages=None, *, curves=None, running=None, campaigns=None):
    """A plant of up to 6 products and 8 stages. Some are infeasible. The seed decides each None."""
    rng = random.Random(f"costs {seed}")
    drawn = rng.random() < 0.7, rng.random() < 0.75, rng.random() < 0.25
    curves, running, campaigns = (
        own if given is None else given
        for given, own in zip((curves, running, campaigns), drawn, strict=True)
    )
    running = running or not curves
    text = (campaign_plant if campaigns else random_plant)(seed, products, stages)
    text, plant = re.sub(r"plant \w+_", "plant cost_", text, count=1), loads(text)
    # A batch cost of this size, at every stage, is of the order of the charge on the equipment.
    charge = rng.choice([0.1, 0.15, 0.2, 0.3, 1]) if running else 1
    batches = sum(product.demand for product in plant.products) / 600
    usual = 60_000 * charge / batches * _between(rng, 0.1, 5)

    def item(match):
        head, kind, cost, rest = match.groups()
        price = f"cost = {cost}"
        if curves and rng.random() < 0.6:
            price, rest = _repriced(rng, kind, cost, rest)
        if running and kind != "tank" and rng.random() < 0.25:
            price += f"; batch_cost = {_consumable(rng, kind, usual)}"
        return head + price + rest

    def stage(match):
        names = [product.name for product in plant.products]
        paid = running and rng.random() < 0.75
        return match[0] + (f"\n  batch_cost = {_batch_cost(rng, names, usual)}" if paid else "")

    text = re.sub(r"(?m)^  time = .*$", stage, _ITEM.sub(item, text))
    keys = f"capital_charge = {charge}; " * (charge < 1)
    if running and rng.random() < 0.6:
        keys += f"hourly_cost = {charge * len(plant.stages) * _between(rng, 1, 60):.3g}; "
    return text.replace("{ horizon", "{ " + keys + "horizon", 1)


def _between(rng, low, high):
    return low * (high / low) ** rng.random()


def _batch_cost(rng, names, usual):
    terms = [f"{usual * _between(rng, 0.3, 3):.3g}"]
    if rng.random() < 0.6:
        cells = ", ".join(f"{name}: {usual / 600 * _between(rng, 0.1, 1):.3g}" for name in names)
        terms.append(f"{{ {cells} }} * B")
    if rng.random() < 0.2:
        power = rng.choice([0.5, 0.7, 1.3, 2])
        terms.append(f"{usual / 600**power * _between(rng, 0.1, 1):.3g} * B^{power}")
    return " + ".join(terms)


def _consumable(rng, kind, usual):
    """A bag or a resin; or, seldom, a loss that falls as the item grows."""
    power, scale = rng.choice([0.5, 0.7, 0.7, 1, 1, -0.5]), usual * _between(rng, 0.2, 2)
    return f"{scale / _TYPICAL[kind] ** power:.3g} * {'R' if kind == 'rate' else 'V'}^{power}"


def _repriced(rng, kind, cost, rest):
    """A list or a curve of about the same price, and the other keys with a size that suits it."""
    x, typical = "R" if kind == "rate" else "V", _TYPICAL[kind]
    terms = re.findall(r"([\d.e+-]+)(?: \* [VR]\^([\d.]+))?(?: \+ |$)", cost)
    size = (found[1] if (found := _SIZE.search(rest)) else "..").strip()

    def old(at):
        return sum(float(c) * at ** float(power or 0) for c, power in terms)

    if size.startswith("["):
        sizes = ast.literal_eval(size)
        if rng.random() < 0.8:
            return f"cost = {[round(old(v) * _between(rng, 0.8, 1.25)) for v in sizes]}", rest
        low, high = min(sizes), max(sizes)
    elif ".." in size:
        ends = zip(size.split(".."), (typical / 20, typical * 5), strict=True)
        low, high = (float(end or default) for end, default in ends)
        rest = f"; size = {low:g}..{high:g}" + _SIZE.sub("", rest)
    else:
        return f"cost = {cost}", rest
    middle = float(f"{math.sqrt(low * high):.3g}")
    return (
        f"cost_curve = {old(middle):.4g} * {_shape(rng, f'({x} / {middle:g})', high / middle)}",
        rest,
    )


def _shape(rng, x, reach):
    """It is about 1 where `x` is 1, and rises from 1 / `reach` to `reach`."""
    slope = round(rng.uniform(0.4, 0.9), 2)
    bend = rng.uniform(-0.9, 0.9) * slope / (2 * math.log(1.05 * reach))
    return rng.choice(
        [
            f"10^({slope} * log10{x} + {bend * math.log(10):.3g} * log10{x}^2)".replace(
                "+ -", "- "
            ),
            f"exp({slope} * ln{x} + {bend:.3g} * ln{x}^2)".replace("+ -", "- "),
            f"exp({slope} * ln{x} - {abs(bend):.3g} * ln{x}^2)",
            f"({x}^{slope} - {0.7 * (1.05 * reach) ** -slope:.3g})",
            f"exp({1.5 / reach:.3g} * {x})",
            f"max(0.7, {x}^{slope})",
            f"min({x}^0.9, 1.1 * sqrt{x}, 0.6 + 0.5 * {x})",
        ]
    )
