"""Seeded plants, as text, that mix every feature of the language."""

import random


def random_plant(seed, products=None, stages=None, uncertain=False):
    """A well-formed plant of up to 6 products and 8 stages. A few are infeasible."""
    rng = random.Random(seed)
    names = [f"p{i + 1}" for i in range(products or rng.randint(1, 6))]
    count = stages or rng.randint(1, 8)
    level = f"; service_level = {rng.choice([0.8, 0.95, 0.99])}" if uncertain else ""
    lines = [f"plant random_{seed} {{ horizon = 6000 h{level} }}"]
    lines += [_product(rng, name, len(names), uncertain) for name in names]
    for j in range(count):
        lines.append(_stage(rng, f"s{j + 1}", names, first=j == 0))
        if j < count - 1 and rng.random() < 0.65:
            lines.append(_tank(rng, f"s{j + 1}", names))
    return "\n".join(lines) + "\n"


def _number(rng, low, high):
    return float(f"{low * (high / low) ** rng.random():.3g}")


def _table(rng, names, low, high, none=0.0):
    """The first product is never `none`."""
    cells = (
        f"{name}: {'none' if i and rng.random() < none else _number(rng, low, high)}"
        for i, name in enumerate(names)
    )
    return "{ " + ", ".join(cells) + " }"


def _product(rng, name, count, uncertain):
    demand = round(_number(rng, 100_000, 700_000) / count)
    keys = [f"demand = {demand} kg"]
    if uncertain and rng.random() < 0.8:
        keys.append(f"demand_sd = {round(demand * rng.uniform(0.05, 0.3))} kg")
    if rng.random() < 0.25:
        low, high = _number(rng, 50, 400), _number(rng, 500, 2000)
        keys.append("batch = " + rng.choice([f"{low}..", f"..{high}", f"{low}..{high}"]))
    return f"product {name} {{ {'; '.join(keys)} }}"


def _cost(rng, variable, scale):
    main = f"{_number(rng, scale / 2, scale * 2)} * {variable}^{rng.choice([0.5, 0.6, 0.6, 0.8])}"
    return rng.choice(
        [
            main,
            main,
            main,
            f"{_number(rng, 1000, 20_000)} + {main}",
            f"{main} + {_number(rng, scale / 5000, scale / 200)} * {variable}^1.4",
            f"{_number(rng, scale / 200, scale / 30)} * {variable}^1.15",
        ]
    )


def _size(rng, typical):
    low, high = _number(rng, typical / 10, typical / 2), _number(rng, typical, typical * 4)
    step = rng.choice([1.3, 1.6, 2.0])
    catalogue = [float(f"{1.5 * high / step**k:.3g}") for k in range(rng.randint(2, 7))]
    limits = rng.choice(["", "", "", f"{low}..", f"..{high}", f"{low}..{high}", str(catalogue)])
    if rng.random() < 0.03:
        limits = str(high)
    return f"; size = {limits}" if limits else ""


def _stage(rng, name, names, first):
    skipped = [] if first else [p for p in names[1:] if rng.random() < 0.15]
    used = [p for p in names if p not in skipped]
    lines = [
        f"out_of_phase = {rng.choice(['1..3', '1..4', '1..4', '1..6', '2..4', '2'])}",
        f"in_phase = {rng.choice(['1', '1..2', '1..3', '1..4', '1..4', '2..3'])}",
    ]
    if skipped:
        lines.append("skip = " + ", ".join(skipped))
    has_rate = rng.random() < 0.35
    for k in range(rng.choice([1, 1, 1, 2, 0 if has_rate and not first else 1])):
        factor = _table(rng, used, 0.7, 6, none=0.3 if k else 0)
        cost = _cost(rng, "V", 300)
        lines.append(
            f"vessel v{k + 1} in L {{ cost = {cost}; factor = {factor}{_size(rng, 2500)} }}"
        )
    time = [_table(rng, used, 1, 14)]
    if has_rate:
        lines.append(f"rate r in m2 {{ cost = {_cost(rng, 'R', 2000)}{_size(rng, 30)} }}")
        shape = rng.choice(["B / R", "B / R", "B / R", "B / R^0.8", "B^0.7 / R", "B^1.2 / R"])
        time.append(f"{_table(rng, used, 0.03, 0.3)} * {shape}")
        if not first and rng.random() < 0.15:
            del time[0]
    if rng.random() < 0.3:
        power = rng.choice([0.4, 0.5, 1, 1, 1.3, 2, -0.5])
        time.append(f"{_table(rng, used, 0.5 / 500**power, 3 / 500**power)} * B^{power}")
    lines.append("time = " + " + ".join(time))
    return f"stage {name} {{\n  " + "\n  ".join(lines) + "\n}"


def _tank(rng, stage, names):
    return (
        f"tank after {stage} in L {{ cost = {_cost(rng, 'V', 60)}"
        f"; factor = {_table(rng, names, 1, 5, none=0.1)}{_size(rng, 8000)}"
        f"; max_ratio = {rng.choice([1.5, 3, 3, 10])}; holds = {rng.choice(['sum', 'max'])}"
        f"; required = {'yes' if rng.random() < 0.15 else 'no'} }}"
    )
