"""Seeded plants with choices, requirements, a limit on tanks, options and owned equipment.

Figures are drawn around a rough design, so that each decision can go either way.
"""

import math
import random
from copy import deepcopy
from statistics import mean

from tests.support.decision_specs import (
    Choice,
    Item,
    Option,
    Product,
    Requirement,
    Spec,
    Stage,
    Tank,
    Term,
    rounded,
    text_of,
)

_CHANCES = {"choose": 0.7, "require": 0.7, "max_tanks": 0.55, "options": 0.7, "owned": 0.7}
_CHANCES |= {"whole": 0.15, "fill": 0.35, "running": 0.6}
_USUAL = {"titre": 1.5, "passes": 2, "grade": 1.5, "R": 30}
_CATALOGUE = [250, 400, 630, 1000, 1600, 2500, 4000, 6300]


def decision_plant(seed, products=None, stages=None, **switches):
    """The text of `decision_spec`."""
    return text_of(decision_spec(seed, products, stages, **switches))


def decision_spec(seed, products=None, stages=None, **switches):
    """A plant of up to 3 products and 4 stages. Some are infeasible. The seed decides each None.

    The switches are choose, require, max_tanks, options, owned, whole, fill and running.
    """
    if unknown := switches.keys() - _CHANCES.keys():
        raise TypeError(f"unknown switches: {', '.join(sorted(unknown))}")
    rng = random.Random(f"decisions {seed}")
    on = {name: rng.random() < chance for name, chance in _CHANCES.items()}
    on |= {name: given for name, given in switches.items() if given is not None}
    drawn = rng.choice([1, 2, 2, 3, 3]), rng.choice([2, 3, 3, 4, 4])
    draft = _Draft(rng, f"decision_{seed}", products or drawn[0], stages or drawn[1], on["whole"])
    for name in ("fill", "running", "choose", "options", "owned", "max_tanks", "require"):
        if on[name]:
            getattr(draft, f"add_{name}")()
    draft.add_price_lists()
    if rng.random() < 0.15:  # more than most plants can make
        for product in draft.spec.products:
            product.demand *= 6
    return draft.spec


def option_line(seed, products=3, stages=10, close=False):
    """The text of a line on which every stage is either steel or single-use.

    Each has a clear favourite, unless they are `close`.
    """
    return text_of(option_line_spec(seed, products, stages, close))


def option_line_spec(seed, products=3, stages=10, close=False):
    rng = random.Random(f"option line {seed}")
    draft = _Draft(rng, f"option_line_{seed}", products, stages, plain=True)
    draft.spec.capital_charge = 0.2
    dear_bags = rng.sample(range(stages), stages // 2)
    for place, stage in enumerate(draft.spec.stages):
        steel = Option("steel", stage.items, stage.time)
        single_use = Option("single_use", deepcopy(stage.items), list(stage.time))
        single_use.time[0] = stage.time[0].times(0.8)
        share = draft.between(0.9, 2) if place in dear_bags else draft.between(0.1, 0.5)
        draft.make_single_use(single_use.items[0], draft.between(0.3, 0.9) if close else share)
        stage.items, stage.time, stage.options = [], None, [steel, single_use]
    return draft.spec


class _Draft:
    """A plant without decisions, and a method that adds each kind. `plain` keeps it regular."""

    def __init__(self, rng, name, products, stages, whole=False, plain=False):
        self.rng, self.plain, self.running = rng, plain, False
        self.names = [f"p{n}" for n in range(1, products + 1)]
        self.slowness = 12 if whole else 1
        total = self.between(300_000, 750_000) / self.slowness
        shares = self.table(1, 2.5)
        demands = {p: rounded(total * share / sum(shares.values())) for p, share in shares.items()}
        self.spec = spec = Spec(name, [Product(*pair) for pair in demands.items()], whole=whole)
        spec.stages = [self.stage(f"step_{n}") for n in range(1, stages + 1)]
        places = self.some(spec.stages[:-1], 0.75)
        spec.tanks = [self.tank(stage.name) for stage in places]
        if self.odd(0.6 if whole else 0.3):
            spec.changeover = rng.choice([24, 48, 72])
            product = rng.choice(spec.products)
            product.campaigns, product.changeover = rng.randint(1, 4), rng.choice([None, 12, 120])
        self.hours = {stage.name: self.usual(stage.time[:1]) for stage in spec.stages}
        self.cycle = 1.2 * max(self.hours[s.name] / s.out_of_phase[1] for s in spec.stages)
        self.batch = total / spec.horizon * self.cycle

    def between(self, low, high):
        return rounded(low * (high / low) ** self.rng.random())

    def chance(self, share):
        return self.rng.random() < share

    def odd(self, share):
        return not self.plain and self.chance(share)

    def some(self, things, share):
        """About that share of them, and at least one if there is one."""
        return [x for x in things if self.chance(share)] or self.rng.sample(things, len(things[:1]))

    def table(self, low, high):
        return {name: self.between(low, high) for name in self.names}

    def usual(self, terms, **values):
        """The formula's mean over the products, at usual values."""
        values = _USUAL | values
        return sum(
            mean(map(term.scale_for, self.names))
            * math.prod(values[name] ** power for name, power in term.powers.items())
            for term in terms
        )

    def usual_size(self, item):
        if item.kind == "rate":
            return _USUAL["R"]
        size = 1.2 * self.usual(item.factor) * self.batch / item.fill[1]
        return 2 * size if item.kind == "tank" else min(max(size, item.size[0]), item.size[-1])

    def usual_count(self, stage):
        return math.ceil(self.hours[stage.name] / self.cycle)

    def per_batch(self, investment):
        """The batch cost that weighs as much as this investment."""
        return self.spec.capital_charge * investment * self.cycle / self.spec.horizon

    def law(self, low, high, letter="V"):
        return [Term(self.between(low, high), {letter: round(self.rng.uniform(0.5, 0.8), 2)})]

    def vessel(self, name):
        size = (200, self.rng.choice([3000, 3000, 6000]))
        if self.odd(0.2):
            size = _CATALOGUE[self.rng.randint(0, 2) : self.rng.randint(7, 8)]
        return Item("vessel", name, self.law(300, 900), size, [Term(self.table(1.5, 5.5))])

    def stage(self, name):
        hours = self.rng.choice([3, 3, 5, 10]) * self.slowness
        time = [Term(self.table(0.7 * hours, 1.4 * hours))]
        stage = Stage(name, [self.vessel("main")], time, out_of_phase=(1, 3), in_phase=(1, 2))
        if self.odd(0.3):
            stage.in_phase = (1, 1)
        if self.odd(0.15):
            stage.out_of_phase = (1, 2)
        if self.odd(0.15):
            stage.items.append(receiver := self.vessel("receiver"))
            receiver.cost = self.law(100, 300)
            if len(self.names) > 1 and self.chance(0.5):
                receiver.factor[0].scale[self.rng.choice(self.names)] = 0
        if self.chance(0.35):
            size = [5, 10, 20, 40, 80] if self.odd(0.15) else (1, 300)
            stage.items.append(Item("rate", "drive", self.law(600, 1500, "R"), size))
            time.append(Term(self.table(0.1, 0.35), {"B": 1, "R": -1}).times(self.slowness))
        if name != "step_1" and len(self.names) > 1 and self.odd(0.12):
            stage.skip = [self.rng.choice(self.names)]
            for item in stage.items[1:]:
                item.factor = item.factor and [Term(self.table(1.5, 5.5))]
        return stage

    def tank(self, after):
        cost = [Term(self.between(60, 240), {"V": 0.55})]
        size = [1000, 2500, 5000, 10000, 20000] if self.odd(0.15) else (100, 20000)
        item = Item("tank", "tank", cost, size, [Term(self.table(1, 4))])
        return Tank(after, item, 3, "max" if self.odd(0.2) else "sum", self.odd(0.06))

    def items(self):
        """Every item of a stage, of an option or of a tank."""
        parts = [part for stage in self.spec.stages for part in (stage, *stage.options)]
        tanks = [tank.item for tank in self.spec.tanks]
        return [item for part in parts for item in part.items] + tanks

    def add_fill(self):
        for stage in self.some(self.spec.stages, 0.6):
            stage.items[0].fill = self.rng.choice([(0.3, 0.9), (0.4, 0.85), (0.45, 1), (0.25, 0.8)])
        for item in self.items():
            if item.kind != "rate" and not item.fill[0] and self.chance(0.25):
                item.fill = (0, 0.9)

    def add_running(self):
        spec, self.running = self.spec, True
        spec.capital_charge = self.rng.choice([0.15, 0.2, 0.2, 0.3, 1])
        if self.chance(0.4):
            spec.hourly_cost = rounded(spec.capital_charge * self.between(10, 120))
        for stage in self.some(spec.stages, 0.5):
            usual = self.per_batch(self.between(10_000, 100_000))
            stage.batch_cost = [Term(rounded(usual))]
            if self.chance(0.5):
                stage.batch_cost += [Term(self.table(0.2, 1), {"B": 1}).times(usual / self.batch)]
        for item in self.items():
            if item.kind != "tank" and self.chance(0.2):
                self.add_consumable(item, self.between(0.1, 0.6))

    def add_consumable(self, item, share):
        """A batch cost that weighs that share of the item's price."""
        letter, size = "R" if item.kind == "rate" else "V", self.usual_size(item)
        cost = self.per_batch(share * self.usual(item.cost, **{letter: size}))
        item.batch_cost = [Term(rounded(cost / size**0.5), {letter: 0.5})]

    def add_choose(self):
        for add in self.some([self.add_titre, self.add_passes, self.add_grade], 0.55):
            add()

    def dilute(self, item, **powers):
        """Let a choice shrink the item's factor, or a part of it."""
        first, *rest = item.factor
        if not item.fill[0] and self.chance(0.3):
            item.factor = [first.times(0.7, **powers), first.times(0.3), *rest]
        else:
            item.factor = [first.times(**powers), *rest]

    def add_titre(self):
        """A higher titre shrinks the first vessels, and takes longer to reach."""
        spec, first = self.spec, self.spec.stages[0]
        values = [0.5, 1, 1.5, 2, 3] if self.chance(0.25) else (0.5, 3)
        spec.choices.append(Choice("titre", values, self.chance(0.75)))
        reached = spec.stages[: self.rng.randint(1, 2)]
        for stage in reached:
            self.dilute(stage.items[0], titre=-1)
        for tank in spec.tanks:
            if tank.after in [stage.name for stage in reached] and self.chance(0.5):
                self.dilute(tank.item, titre=-1)
        first.time += [Term(self.table(0.1, 0.3), {"titre": 2.5}).times(self.hours[first.name])]
        if self.running and self.chance(0.5):
            feed = Term(self.table(0.3, 1), {"B": 1, "titre": 1})
            feed = feed.times(self.per_batch(20_000) / self.batch)
            first.batch_cost = [*(first.batch_cost or []), feed]

    def add_passes(self):
        """Each pass takes time, and shrinks a vessel."""
        stage = self.rng.choice(self.spec.stages[1:] or self.spec.stages)
        values = [1, 2, 3, 4] if self.chance(0.75) else (1, 4)
        self.spec.choices.append(Choice("passes", values, self.chance(0.2)))
        self.dilute(stage.items[0], passes=-0.8)
        hours = self.hours[stage.name] * self.between(0.2, 0.6)
        stage.time = [stage.time[0].times(0.5), *stage.time[1:], Term(hours).times(passes=1)]
        if self.running and self.chance(0.5):
            wear = Term(self.per_batch(self.between(3000, 20_000))).times(passes=1)
            stage.batch_cost = [*(stage.batch_cost or []), wear]

    def add_grade(self):
        """A better grade of vessel costs more, and speeds up the slowest stage."""
        stage = max(self.spec.stages, key=lambda stage: self.hours[stage.name])
        self.spec.choices.append(Choice("grade", [1, 1.5, 2, 3] if self.chance(0.3) else (0.7, 3)))
        main, power = stage.items[0], self.rng.choice([1.5, 2])
        main.cost = [main.cost[0].times(0.7), main.cost[0].times(0.25, grade=power)]
        stage.time[0] = stage.time[0].times(1.2, grade=-0.6)

    def add_options(self):
        stages = self.some(self.spec.stages, 0.45)
        for stage in stages:
            moved = stage.items if self.chance(0.5) else stage.items[:1]
            stage.items = stage.items[len(moved) :]
            names = ["steel", "single_use", "intensified"][: 3 if self.chance(0.25) else 2]
            stage.options = [Option(name, deepcopy(moved)) for name in names]
            self.vary_single_use(stage, stage.options[1])
            for option in stage.options[2:]:
                self.vary_intensified(stage, option)
            if self.chance(0.5):
                for option in stage.options:
                    option.time = option.time or stage.time
                stage.time = None

    def make_single_use(self, vessel, share):
        """A cheaper and smaller vessel, with a bag that weighs that share of the old price."""
        if share:
            self.add_consumable(vessel, share)
        vessel.cost = [term.times(0.4 if share else self.between(0.5, 0.9)) for term in vessel.cost]
        vessel.size = vessel.size[:-1] if isinstance(vessel.size, list) else (200, 2000)

    def vary_single_use(self, stage, option):
        vessel = option.items[0]
        self.make_single_use(vessel, self.between(0.3, 1.5) if self.running else 0)
        if self.chance(0.75):
            pace = 0.8 if self.running else 1.25
            option.time = [stage.time[0].times(pace), *stage.time[1:]]
        if self.chance(0.25):
            vessel.name = "bag"
        if self.chance(0.25):
            vessel.size = [200, 500, 1000, 2000]
        if self.chance(0.35):
            option.out_of_phase, option.in_phase = self.rng.choice(
                [((1, 4), None), ((2, 4), None), (None, (1, 3)), ((1, 2), (1, 3))]
            )
        if self.running and self.chance(0.3):
            option.batch_cost = [Term(rounded(self.per_batch(self.between(5000, 40_000))))]

    def vary_intensified(self, stage, option):
        """Faster, with another cost power, and with a rate item whatever the others have."""
        vessel, shift = option.items[0], self.rng.choice([-0.15, 0.15])
        scale = self.between(0.9, 1.6) * self.usual_size(vessel) ** -shift
        vessel.cost = [t.times(scale, V=round(t.powers["V"] + shift, 2)) for t in vessel.cost]
        option.time = [stage.time[0].times(0.55), *stage.time[1:]]
        if all(item.kind != "rate" for item in stage.items + option.items):
            option.items.append(Item("rate", "loop", self.law(600, 1500, "R"), (1, 300)))
            option.time += [Term(self.table(0.05, 0.15), {"B": 1, "R": -1}).times(self.slowness)]
        if self.chance(0.4):
            option.out_of_phase = (1, 2)

    def add_owned(self):
        for item in self.some(self.items(), 0.4):
            usual = self.usual_size(item)
            for _ in range(self.rng.choice([1, 1, 2] if item.kind == "tank" else [1, 1, 2, 2, 3])):
                size = rounded(usual * self.between(0.45, 1.8), 2)
                if isinstance(item.size, list) and self.chance(0.5):
                    size = min(item.size, key=lambda listed: abs(math.log(listed / size)))
                item.owned.append(item.owned[-1] if item.owned and self.chance(0.4) else size)
            if isinstance(item.size, tuple) and self.chance(0.25):
                self.exclude_an_owned_size(item, usual)

    def exclude_an_owned_size(self, item, usual):
        low, high = item.size
        if low < 0.8 * max(item.owned) < high and max(item.owned) > usual:
            item.size = (low, rounded(0.8 * max(item.owned), 2))
        elif low < 1.25 * min(item.owned) < high:
            item.size = (rounded(1.25 * min(item.owned), 2), high)

    def add_max_tanks(self):
        spec = self.spec
        tanks = {tank.after: tank for tank in spec.tanks}
        spec.tanks = [tanks.get(stage.name) or self.tank(stage.name) for stage in spec.stages[:-1]]
        for tank in spec.tanks:  # cheap, so that the plant wants more than it may have
            tank.item.cost = [term.times(0.4) for term in tank.item.cost]
        required = sum(tank.required for tank in spec.tanks)
        limit = min(self.rng.choice([0, 1, 1, 1, 2]), len(spec.tanks) - 1)
        spec.max_tanks = max(limit, required)

    def add_price_lists(self):
        for item in self.items():
            one_law = len(item.cost) == 1
            if isinstance(item.size, list) and one_law and self.chance(0.5):
                prices = [self.usual(item.cost, V=size, R=size) for size in item.size]
                item.prices = [rounded(price * self.between(0.9, 1.1)) for price in prices]
                item.cost = []

    def add_require(self):
        """One or two requirements, of kinds that suit the plant."""
        kinds = [self.floor_area, self.floor_area, self.least_size, self.size_by_product]
        kinds += [self.equal_sizes, self.equal_counts, self.few_units]
        kinds += [self.limit_on_choices, self.limit_on_choices, self.choice_with_size]
        offers = [offer for kind in dict.fromkeys(self.rng.sample(kinds, 10)) if (offer := kind())]
        self.spec.requirements = offers[: self.rng.choice([1, 1, 2])]

    def named_vessels(self):
        """The stage, the name in a requirement and the item, for vessels that every option has."""
        found = []
        for stage in self.spec.stages:
            builds = [stage.items + option.items for option in stage.options] or [stage.items]
            found += [
                (stage, f"{stage.name}.{item.name}", item)
                for item in builds[0]
                if item.kind == "vessel" and all(item.name in [x.name for x in b] for b in builds)
            ]
        return found

    def floor_area(self):
        terms, usual = [], 0
        for stage, name, item in self.named_vessels():
            counts = {f"{stage.name}.out_of_phase": 1, f"{stage.name}.in_phase": 1}
            terms.append(Term(0.1, counts | {name: 0.4}))
            usual += 0.1 * self.usual_count(stage) * self.usual_size(item) ** 0.4
        limit = rounded(usual * self.between(0.8, 1.15))
        return terms and Requirement(terms, "<=", [Term(limit)])

    def least_size(self):
        if not (vessels := self.named_vessels()):
            return None
        _, name, item = self.rng.choice(vessels)
        size = min(self.usual_size(item) * self.between(1, 1.8), item.size[-1])
        return Requirement([Term(1, {name: 1})], ">=", [Term(rounded(size, 2))])

    def size_by_product(self):
        """A vessel with room for a table's figure and a fixed heel."""
        if not (vessels := self.named_vessels()):
            return None
        _, name, item = self.rng.choice(vessels)
        size = min(self.usual_size(item), 0.6 * item.size[-1])
        room = [Term(self.table(0.8, 1.5)).times(size), Term(50)]
        return Requirement([Term(1, {name: 1})], ">=", room)

    def equal_sizes(self):
        if len(vessels := self.named_vessels()) < 2:
            return None
        one, other = ([Term(1, {name: 1})] for _, name, _ in self.rng.sample(vessels, 2))
        return Requirement(one, "==", other)

    def equal_counts(self):
        if len(self.spec.stages) < 2:
            return None
        stages = self.rng.sample(self.spec.stages, 2)
        one, other = ([Term(1, {f"{stage.name}.out_of_phase": 1})] for stage in stages)
        return Requirement(one, "==", other)

    def few_units(self):
        stages = self.spec.stages
        terms = [Term(1, {f"{s.name}.out_of_phase": 1, f"{s.name}.in_phase": 1}) for s in stages]
        limit = max(sum(map(self.usual_count, stages)) - self.rng.randint(0, 1), len(stages))
        return Requirement(terms, "<=", [Term(limit)])

    def limit_on_choices(self):
        if not (choices := self.spec.choices):
            return None
        left = [Term(1, {c.name: power for c, power in zip(choices, (1, 0.5, 0.5), strict=False)})]
        relation = self.rng.choice(["<=", "<=", ">=", "=="])
        if relation == "==" and isinstance(choices[0].values, list):
            relation = "<="
        low, high = {"<=": (0.65, 1), ">=": (1, 1.4), "==": (0.8, 1.2)}[relation]
        by_product = choices[0].for_each_product and self.chance(0.5)
        limit = Term(self.table(low, high) if by_product else self.between(low, high))
        return Requirement(left, relation, [limit.times(self.usual(left))])

    def choice_with_size(self):
        """The larger a vessel, the lower a choice must stay."""
        if not (vessels := self.named_vessels()) or not self.spec.choices:
            return None
        (_, name, item), choice = self.rng.choice(vessels), self.rng.choice(self.spec.choices)
        usual = _USUAL[choice.name] * self.usual_size(item) ** 0.3
        limit = Term(self.table(0.7, 1.1)).times(usual)
        return Requirement([Term(1, {choice.name: 1, name: 0.3})], "<=", [limit])
