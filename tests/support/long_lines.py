"""Seeded long lines, as text: many stages, capped vessels, and an optional tank after most."""

import random


def long_line(seed, products, stages):
    rng = random.Random(f"long {seed}")
    names = [f"p{i + 1}" for i in range(products)]
    lines = [f"plant line_{products}x{stages}_{seed} {{ horizon = 6000 h }}"]
    for name in names:
        demand = round(750_000 / products * rng.uniform(0.5, 1.5), -3)
        lines.append(f"product {name} {{ demand = {demand:.0f} kg }}")
    for j in range(1, stages + 1):
        lines.append(_stage(rng, f"s{j}", names))
        if j < stages and rng.random() < 0.65:
            lines.append(
                f"tank after s{j} in L {{ cost = {rng.randint(80, 250)} * V^0.55"
                f"; size = 100..20000; factor = {_table(rng, names, 1, 4)}"
                f"; max_ratio = {rng.choice([3, 5])} }}"
            )
    return "\n".join(lines) + "\n"


def _table(rng, names, low, high):
    return "{ " + ", ".join(f"{name}: {rng.uniform(low, high):.2f}" for name in names) + " }"


def _stage(rng, name, names):
    skipped = [product for product in names[1:] if rng.random() < 0.1]
    used = [product for product in names if product not in skipped]
    lines = ["out_of_phase = 1..4", "in_phase = 1..3"]
    if skipped:
        lines.append("skip = " + ", ".join(skipped))
    size = rng.choice(
        ["200..1500", "200..3000", "200..6000"] * 8 + ["[630, 1000, 1600, 2500, 4000]"]
    )
    cost = f"{rng.randint(250, 900)} * V^{rng.uniform(0.5, 0.75):.2f}"
    factor = _table(rng, used, 0.8, 6)
    lines.append(f"vessel main in L {{ cost = {cost}; size = {size}; factor = {factor} }}")
    if rng.random() < 0.25:
        factor = _table(rng, used, 0.8, 6)
        lines.append(
            f"vessel receiver in L {{ cost = 200 * V^0.6; size = ..5000; factor = {factor} }}"
        )
    hours = 12 ** rng.random()
    time = _table(rng, used, 0.6 * hours, 1.4 * hours)
    if rng.random() < 0.4:
        cost = f"{rng.randint(600, 2500)} * R^{rng.uniform(0.65, 0.9):.2f}"
        lines.append(f"rate drive in m2 {{ cost = {cost} }}")
        time += f" + {_table(rng, used, 0.05, 0.4)} * B / R"
    return f"stage {name} {{\n  " + "\n  ".join([*lines, f"time = {time}"]) + "\n}"
