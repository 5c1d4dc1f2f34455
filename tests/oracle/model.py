"""The model of docs/model.md, written by hand from a `Spec`. It shares nothing with `mbpd_dsl`."""

import math
from functools import reduce
from itertools import product as combinations
from statistics import NormalDist

import pyscipopt
from pyscipopt import quicksum

from tests.oracle.logarithms import Logarithms

LEAST_BATCH = 1e-60
COUNTLESS = 10**6
"""Beyond so many batches in a campaign, one more is within the solver's tolerance."""


class Model(Logarithms):
    """`investment`, `running` and each product's `hours` are lists of a logarithm and its gate."""

    def __init__(self, spec):
        super().__init__()
        self.spec, self.investment, self.running = spec, [], []
        self.made = [p for p in spec.products if p.demand or p.demand_sd]
        self.built = [s for s in spec.stages if self.users(s)]
        self.z = NormalDist().inv_cdf(spec.service_level)
        self.choices = {p.name: {} for p in self.made} | {None: {}}
        self.builds, self.counts, self.figures = {}, {}, {}
        self.batch, self.pace, self.hours, self.batch_counts = {}, {}, {}, {}
        self.tanks = {tank.after: tank for tank in spec.tanks if self.made}
        self.stands = {
            j: None if tank.required else self.binary() for j, tank in self.tanks.items()
        }

        self.add_choices()
        for stage in self.built:
            self.add_counts(stage)
        for product in self.made:
            self.add_batches(product)
            self.add_hours(product)
        self.add_horizon()
        for rule in spec.requirements:
            self.add_requirement(rule)
        self.add_equipment()
        self.cost = self.between()
        charge = math.log(spec.capital_charge)
        charged = [(charge + x, gate) for x, gate in self.investment]
        self.sum_at_most(charged + self.running, self.cost)
        self.scip.setObjective(self.cost)

    def users(self, stage):
        return [p for p in self.made if p.name not in stage.skip]

    def takes_room(self, product):
        """Its batches are 0 if it takes none of the horizon, and has no least batch or fill."""
        items = (
            x for s in self.built if product in self.users(s) for b in s.builds for x in b.items
        )
        fills = (x.fill[0] and term.scale_for(product.name) for x in items for term in x.factor)
        return bool(product.demand or self.z or product.batch[0] or any(fills))

    def figure(self, name):
        """A count or a size, as `STAGE.NAME`, or another figure. It exists once it is needed."""
        if name not in self.figures:
            self.figures[name] = self.between()
        return self.figures[name]

    def logs(self, terms, product=None, stage=None, size=None):
        """The logarithm of each term that is not 0. `size` names what `V` or `R` stands for."""
        name = product and product.name

        def value(letter):
            if letter == "B":
                return self.portion(product, stage)
            choice = self.choices[name].get(letter)
            return self.figure(size if letter in "VR" else letter) if choice is None else choice

        return [
            math.log(scale) + quicksum(power * value(x) for x, power in term.powers.items())
            for term in terms or []
            if (scale := term.scale_for(name))
        ]

    def portion(self, product, stage):
        """What one unit in phase handles of a batch."""
        return self.batch[product.name][stage.name] - self.figure(f"{stage.name}.in_phase")

    def add_choices(self):
        for choice in self.spec.choices:
            if not choice.for_each_product:
                value = self.within(choice.values)
                for own in self.choices.values():
                    own[choice.name] = value
                continue
            for p in self.made:
                values = choice.values[p.name] if isinstance(choice.values, dict) else choice.values
                self.choices[p.name][choice.name] = self.within(values)

    def add_counts(self, stage):
        """One option is built, with one of the pairs of counts that it allows."""
        builds = stage.builds
        gates = self.one_of(range(len(builds))).values() if stage.options else [None]
        self.builds[stage.name] = list(zip(builds, gates, strict=True))
        allowed = [
            list(
                combinations(*(range(low, high + 1) for low, high in (b.out_of_phase, b.in_phase)))
            )
            for b in builds
        ]
        counts = self.counts[stage.name] = self.one_of(sorted(set().union(*allowed)))
        for pairs, gate in zip(allowed, gates, strict=True) if stage.options else ():
            self.scip.addCons(quicksum(counts[pair] for pair in pairs) >= gate)
        for k, key in enumerate(("out_of_phase", "in_phase")):
            picks = ((pair[k], pick) for pair, pick in counts.items())
            self.figures[f"{stage.name}.{key}"] = self.picked(picks)

    def add_batches(self, product):
        """A batch changes only where a tank stands, and by no more than its ratio."""
        low, high = product.batch
        batches = self.batch[product.name] = {}
        batch = self.between(low or LEAST_BATCH, high)
        for stage in self.spec.stages:
            batches[stage.name] = before = batch
            if tank := self.tanks.get(stage.name):
                batch, stands = self.between(low or LEAST_BATCH, high), self.stands[stage.name]
                step = math.log(tank.max_ratio) * (1 if stands is None else stands)
                self.holds(batch - before - step)
                self.holds(before - batch - step)

    def after(self, product, name):
        """Its batch at the stage that follows the one of this name."""
        names = [stage.name for stage in self.spec.stages]
        return self.batch[product.name][names[names.index(name) + 1]]

    def add_hours(self, product):
        """Each stage keeps the product's pace, in hours for a kg. Its hours follow from that."""
        spec, batches, way_through = self.spec, self.batch[product.name], []
        hours = self.hours[product.name] = []
        if not (product.demand or self.z):
            return
        pace = self.pace[product.name] = self.between()
        for stage in (stage for stage in self.built if product in self.users(stage)):
            allowed = self.figure(f"{stage.name}.out_of_phase") + pace + batches[stage.name]
            for build, gate in self.builds[stage.name]:
                rate = next((f"{stage.name}.{x.name}" for x in build.items if x.kind == "rate"), "")
                time = self.logs(build.time, product, stage, rate)
                self.at_most(time, allowed, gate)
                way_through += [(x, gate) for x in time]
                self.pay_each_batch(build.batch_cost, product, stage, rate, gate)
        if not product.demand:
            return
        flowing = [(pace + math.log(product.demand), None)]
        if spec.whole:
            waits = [(pace + self.after(product, j), gate) for j, gate in self.stands.items()]
            campaign = way_through + waits + [(pace + x, g) for x, g in self.other_batches(product)]
            hours += [(math.log(product.campaigns) + x, gate) for x, gate in campaign]
        else:
            hours += flowing
        if changeover := spec.changeover if product.changeover is None else product.changeover:
            lost = math.log(product.campaigns * changeover), None
            hours.append(lost)
            flowing.append(lost)
        total = self.figure(f"hours of {product.name}")
        self.sum_at_most(hours, total)
        if spec.whole:  # they are no quicker, which gives a bound before their number is settled
            self.sum_at_most(flowing, total)
        if spec.hourly_cost:
            self.running.append((math.log(spec.hourly_cost) + total, None))

    def other_batches(self, product):
        """The mass of all but the first batch of a campaign, as gated terms."""
        last = self.batch[product.name][self.spec.stages[-1].name]
        mass = math.log(product.demand / product.campaigns)
        one, several, countless = self.one_of(range(3)).values()
        count = self.scip.addVar(vtype="I", lb=1, ub=COUNTLESS)  # n - 1, if there are several
        others, whole = self.between(1, COUNTLESS), self.between(2, COUNTLESS + 1)
        self.scip.addCons(pyscipopt.log(count) <= others)
        self.scip.addCons(whole <= pyscipopt.log(count + 1))
        # This follows from those two, and is nearly tight before the count is settled.
        self.scip.addCons(whole + pyscipopt.log(1 - pyscipopt.exp(-whole)) <= others)
        self.holds(mass - last, one)
        self.holds(mass - last - whole, several)
        self.holds(math.log(COUNTLESS) + last - mass, countless)
        self.batch_counts[product.name] = one, several, count
        return [(others + last, several), (mass, countless)]

    def add_horizon(self):
        """The hours, and a reserve for uncertain demand, fit in the horizon."""
        used = [self.figure(f"hours of {p.name}") for p in self.made if p.demand]
        if uncertain := [p for p in self.made if self.z * p.demand_sd]:
            used.append(reserve := self.between())
            spreads = (math.log(self.z * p.demand_sd) + self.pace[p.name] for p in uncertain)
            self.at_most([2 * x for x in spreads], 2 * reserve)
        self.at_most(used, math.log(self.spec.horizon))

    def pay_each_batch(self, terms, product, stage, size, gate):
        if product.demand:
            batches = math.log(product.demand) - self.portion(product, stage)
            self.running += [(batches + x, gate) for x in self.logs(terms, product, stage, size)]

    def add_requirement(self, rule):
        """It is written for every product. A term that names a stage that is not built is 0."""
        unbuilt = tuple(f"{s.name}." for s in self.spec.stages if s not in self.built)
        left, right = (
            [term for term in side if not any(name.startswith(unbuilt) for name in term.powers)]
            for side in (rule.left, rule.right)
        )
        ways = {"<=": [(left, right)], ">=": [(right, left)], "==": [(left, right), (right, left)]}
        for product, (lesser, greater) in combinations(self.made, ways[rule.relation]):
            for limit in self.logs(greater, product):
                self.at_most(self.logs(lesser, product), limit)

    def add_equipment(self):
        for stage in self.built:
            items = [(item, None) for item in stage.items]
            for option, (_, gate) in zip(stage.options, self.builds[stage.name], strict=False):
                items += [(item, gate) for item in option.items]
            loads = [self.add_use(stage, item, gate) for item, gate in items]
            units = {}
            for (m, g), pick in self.counts[stage.name].items():
                units[m * g] = units.get(m * g, 0) + pick
            for (item, gate), load in zip(items, loads, strict=True):
                self.buy(item, f"{stage.name}.{item.name}", units, gate, load)
        for j, tank in self.tanks.items():
            self.add_storage(tank)
            self.buy(tank.item, f"tank after {j}", {1: 1}, self.stands[j], [])
        if self.spec.max_tanks is not None:
            standing = (1 if gate is None else gate for gate in self.stands.values())
            self.holds(quicksum(standing) - self.spec.max_tanks)

    def add_use(self, stage, item, gate):
        """Each product fits and fills the item, and pays its batch cost. It returns their loads."""
        name, (least, greatest), loads = f"{stage.name}.{item.name}", item.fill, []
        for product in filter(self.takes_room, self.users(stage)):
            load = [x + self.portion(product, stage) for x in self.logs(item.factor, product)]
            if load:
                self.at_most(load, self.figure(name) + math.log(greatest), gate)
            if load and least:
                self.holds(self.figure(name) + math.log(least) - load[0], gate)
                loads += load
            if load or item.kind == "rate":
                self.pay_each_batch(item.batch_cost, product, stage, name, gate)
        return loads

    def add_storage(self, tank):
        j, item = tank.after, tank.item
        for product in filter(self.takes_room, self.made):
            sides = self.batch[product.name][j], self.after(product, j)
            for held in [sides] if tank.holds == "sum" else [[side] for side in sides]:
                if load := [x + side for x in self.logs(item.factor, product) for side in held]:
                    room = self.figure(f"tank after {j}") + math.log(item.fill[1])
                    self.at_most(load, room, self.stands[j])

    def buy(self, item, name, units, gate, loads):
        """Pay for an item. `units` has 1 for the number that is asked for, and 0 for the others."""
        if name not in self.figures and not min(item.size) and not item.owned:  # its size is 0
            prices = self.logs([term for term in item.cost if not term.powers.get(item.letter)])
            self.investment += [(x + self.picked(units.items()), gate) for x in prices]
            return
        size, on_sale, paid = self.figure(name), gate, gate
        if item.owned:
            units, on_sale, paid = self.use_owned(item, size, units, gate, loads)
        prices = self.logs(item.cost, size=name)
        if isinstance(item.size, list):
            picks = self.one_of(item.size)
            self.equal(size, self.picked(picks.items()), on_sale)
            listed = item.prices or [_curve(item, x) for x in item.size if item.curve]
            prices += [self.picked(zip(listed, picks.values(), strict=True))] if listed else []
        else:
            sold = self.between(*item.size)
            self.equal(size, sold, on_sale)
            if item.curve:
                prices = [self.on_curve(item, sold)]
        self.investment += [(x + self.picked(units.items()), paid) for x in prices]

    def on_curve(self, item, size):
        """The logarithm of a price that is at least the curve's, which does not fall."""
        least, greatest = item.size
        low, high = (_curve(item, end) for end in item.size)
        price, growth = self.between(low, high), self.scip.addVar(lb=1, ub=greatest / least)
        self.scip.addCons(size - math.log(least) <= pyscipopt.log(growth))
        self.scip.addCons(
            _curve(item, least * growth) / low <= pyscipopt.exp(price - math.log(low))
        )
        return price

    def use_owned(self, item, size, units, gate, loads):
        """Owned units serve if they are large enough and every load fills them.

        It returns the number to buy, the gate of the size's limits, and that of the price.
        """
        serving = [self.binary() for _ in item.owned]
        for owned, serves in zip(item.owned, serving, strict=True):
            self.holds(size - math.log(owned), serves)
            for load in loads:
                self.holds(math.log(item.fill[0] * owned) - load, serves)
        buys, keeps_all, *as_owned = self.one_of(range(2 + len(item.owned)), gate).values()
        for owned, pick in zip(item.owned, as_owned, strict=True):
            self.equal(size, math.log(owned), pick)
        bought, on_sale = self.one_of(range(1, max(units) + 1), buys), self.binary()
        asked, new = (quicksum(n * pick for n, pick in x.items()) for x in (units, bought))
        self.holds(asked - new - quicksum(serving), gate)
        self.scip.addCons(on_sale == buys + keeps_all)
        return bought, on_sale, buys


def _curve(item, size):
    """The price on the item's curve, at a number or at an expression."""

    def function(name):
        return lambda x: getattr(math if isinstance(x, int | float) else pyscipopt, name)(x)

    names = {"exp": function("exp"), "ln": function("log"), "sqrt": function("sqrt")}
    names["log10"] = lambda x: names["ln"](x) / math.log(10)
    names["min"] = lambda *parts: reduce(lambda a, b: (a + b - abs(a - b)) / 2, parts)
    names["max"] = lambda *parts: reduce(lambda a, b: (a + b + abs(a - b)) / 2, parts)
    return eval(item.curve.replace("^", "**"), names | {item.letter: size})
