"""A plant that is being drawn: the random helpers, and a rough design to draw figures around."""

import math
from statistics import mean

from tests.seeded.spec import Product, Spec, rounded

USUAL = {"titre": 1.5, "passes": 2, "grade": 1.5, "B": 500, "R": 30}


class Draft:
    """Each feature changes `spec`, and draws from `rng`."""

    def __init__(self, name, rng, products, stages):
        self.rng, self.names = rng, [f"p{n + 1}" for n in range(products)]
        self.stage_names = [f"s{n + 1}" for n in range(stages)]
        self.spec = Spec(name, [Product(name, 0) for name in self.names])

    def between(self, low, high):
        """A figure of three digits, evenly spread in its logarithm."""
        return rounded(low * (high / low) ** self.rng.random())

    def chance(self, share):
        return self.rng.random() < share

    def one_of(self, *things):
        return self.rng.choice(things)

    def each(self, things, share):
        """About that share of them."""
        return [thing for thing in things if self.chance(share)]

    def some(self, things, share):
        """About that share of them, and at least one if there is one."""
        return self.each(things, share) or self.rng.sample(things, len(things[:1]))

    def table(self, low, high, none=0):
        """A figure for each product. With the chance `none` it is 0, but never for the first."""
        zeros = self.each(self.names[1:], none)
        return {name: 0 if name in zeros else self.between(low, high) for name in self.names}

    def usual(self, terms, **values):
        """The formula's mean over the products, at usual values."""
        values = USUAL | values
        return sum(
            mean(map(term.scale_for, self.names))
            * math.prod(values[name] ** power for name, power in term.powers.items())
            for term in terms
        )

    def hours(self, stage):
        return self.usual(stage.builds[0].time)

    @property
    def cycle(self):
        """The hours between batches, with a middling number of units out of phase."""
        return max(self.hours(stage) / mean(stage.out_of_phase) for stage in self.spec.stages)

    @property
    def batch(self):
        return sum(p.demand for p in self.spec.products) / self.spec.horizon * self.cycle

    def usual_count(self, stage):
        return max(math.ceil(self.hours(stage) / self.cycle), stage.out_of_phase[0])

    def usual_size(self, item):
        if item.kind == "rate":
            return USUAL["R"]
        size = 1.2 * self.usual(item.factor) * self.batch / item.fill[1]
        return 2 * size if item.kind == "tank" else min(max(size, min(item.size)), max(item.size))

    def price(self, item, size):
        return self.usual(item.cost, V=size, R=size)

    def per_batch(self, investment):
        """The batch cost that weighs as much as this investment."""
        return rounded(self.spec.capital_charge * investment * self.cycle / self.spec.horizon)
