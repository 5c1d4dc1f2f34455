"""Seeded plants at the edges of the language: legal, but hard on a solver's arithmetic.

They have products with no demand or no least batch, lone terms, powers near 0 and 1, ratios near 1,
and masses, sizes and costs on scales from 1e-6 to 1e12, each product and item on its own.
"""

import random
from contextlib import suppress

from mbpd_dsl import PlantError, loads

NEAR = [1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-11]


def wide_plant(seed, products=3, stages=4):
    """The text of a plant with at most so many products and stages. Some are infeasible."""
    rng = random.Random(seed)
    while True:
        text = _Draft(rng, rng.randint(1, products), rng.randint(1, stages)).text(seed)
        with suppress(PlantError):  # a batch or a size may have no optimum
            loads(text)
            return text


class _Draft:
    """Figures are drawn for batches near 500 kg in vessels near 2500 L, and then scaled."""

    def __init__(self, rng, products, stages):
        self.rng, self.stages = rng, stages
        self.names = [f"p{i + 1}" for i in range(products)]
        self.money, common = self.scale(), self.scale()
        self.mass = {p: self.scale() if self.chance(0.2) else common for p in self.names}
        self.no_least_batch = [p for p in self.names[1:] if self.chance(0.15)]

    def chance(self, chance):
        return self.rng.random() < chance

    def number(self, low, high):
        return low * (high / low) ** self.rng.random()

    def scale(self):
        return 10.0 ** self.rng.randint(-6, 12) if self.chance(0.5) else 1.0

    def near(self, value):
        return value + self.rng.choice([-1, -1, 1]) * self.rng.choice(NEAR)

    def power(self, *usual):
        if self.chance(0.2):
            return abs(self.near(self.rng.choice([0, 1])))
        return self.rng.choice(usual)

    def text(self, seed):
        level = self.rng.choice([0.5, 0.5, 0.5, 0.5000001, 0.95, 0.999999])
        horizon = self.rng.choice([6000, 6000, 6000, 1500, 300])
        lines = [f"plant wide_{seed} {{ horizon = {horizon} h; service_level = {level} }}"]
        lines += map(self.product, self.names)
        for j in range(1, self.stages + 1):
            lines.append(self.stage(j))
            if j < self.stages and self.chance(0.65):
                lines.append(self.tank(j))
        return "\n".join(lines) + "\n"

    def product(self, name):
        mass = self.mass[name]
        demand = mass * self.number(1e5, 7e5) / len(self.names)
        share = self.rng.choice([1] * 8 + [0, 1e-4, 1e-9])
        keys = [f"demand = {demand * share:.4g}"]
        if self.chance(0.4):
            keys.append(f"demand_sd = {demand * self.rng.choice([1e-7, 0.05, 0.2]):.4g}")
        if self.chance(0.25):
            low, high = mass * self.number(50, 400), mass * self.number(500, 2000)
            ends = [f"{low:.3g}..", f"..{high:.3g}", f"{low:.3g}..{high:.3g}"]
            keys.append(f"batch = {self.rng.choice(ends)}")
        return f"product {name} {{ {'; '.join(keys)} }}"

    def item(self, variable, price, typical):
        """An item's scale, and its cost and size."""
        scale, terms = self.scale(), []
        price *= self.money * self.rng.choice([1] * 12 + [1e-9, 1e-4, 1e5])
        for usual in [(0.5, 0.6, 0.6, 0.8, 1.15), (0, 0, 1.4, 3)][: self.rng.choice([1, 1, 2])]:
            power = self.power(*usual)
            coefficient = price * self.number(0.5, 2) / (typical * scale) ** power
            terms.append(f"{coefficient:.4g} * {variable}^{power!r}")
        low, high = typical * scale * self.number(0.1, 0.5), typical * scale * self.number(1, 4)
        listed = ", ".join(f"{high / 1.6**k:.3g}" for k in range(self.rng.randint(2, 5)))
        sizes = [f"{low:.3g}..", f"..{high:.3g}", f"{low:.3g}..{high:.3g}", f"[{listed}]"]
        size = f"; size = {self.rng.choice(sizes)}" if self.chance(0.55) else ""
        return scale, f"cost = {' + '.join(terms)}{size}"

    def holder(self, price, typical, users):
        scale, keys = self.item("V", price, typical)
        cells = (
            f"{p}: {self.number(0.7, 6) * scale / self.mass[p] * (not self.chance(0.08)):.3g}"
            for p in users
        )
        return f"{keys}; factor = {{ {', '.join(cells)} }}"

    def term(self, users, batch, rate=0, size=1.0):
        """A few hours for a typical batch. Products with no least batch keep to `B` itself."""
        cells = []
        for p in users:
            power = 1 if p in self.no_least_batch else batch
            coefficient = self.number(1, 10) * size**rate / (500 * self.mass[p]) ** power
            cells.append(f"{p}: {coefficient:.3g} * B^{power!r}")
        return f"{{ {', '.join(cells)} }}" + (f" / R^{rate!r}" if rate else "")

    def stage(self, j):
        skipped = [p for p in self.names[1:] if j > 1 and self.chance(0.15)]
        users = [p for p in self.names if p not in skipped]
        lines = [
            f"out_of_phase = {self.rng.choice(['1..3', '1..4', '1..6', '2..4', '2'])}",
            f"in_phase = {self.rng.choice(['1', '1', '1..2', '1..4', '2..3'])}",
            *([f"skip = {', '.join(skipped)}"] if skipped else []),
            f"vessel v in L {{ {self.holder(30_000, 2500, users)} }}",
        ]
        time = []
        if self.chance(0.45):
            scale, keys = self.item("R", 15_000, 30)
            lines.append(f"rate r in m2 {{ {keys} }}")
            batch = self.near(1) if self.chance(0.4) else self.power(1, 1, 0.7, 1.2)
            time.append(self.term(users, batch, self.power(1, 1, 0.8), 30 * scale))
        if not time or self.chance(0.6):
            time.append(self.term(users, self.power(0, 0, 0, 0, 0.5)))
        for _ in range(self.rng.choice([0] * 6 + [1, 1, 4])):
            time.append("0.1 * " + self.term(users, self.power(0.4, 0.9, 1, 1.3, 2, -0.5)))
        lines.append(f"time = {' + '.join(time)}")
        return f"stage s{j} {{\n  " + "\n  ".join(lines) + "\n}"

    def tank(self, j):
        return (
            f"tank after s{j} in L {{ {self.holder(5000, 8000, self.names)}"
            f"; max_ratio = {self.rng.choice([1, 1.000001, 1.5, 3, 3, 10, 10, 1e6, 1e12])}"
            f"; holds = {self.rng.choice(['sum', 'max'])}"
            f"; required = {'yes' if self.chance(0.15) else 'no'} }}"
        )
