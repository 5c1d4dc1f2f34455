"""SCIP on a plant with decisions, from its plain description. It shares nothing with `mbpd_dsl`.

Every size, count, choice, batch and time is a logarithm. A gate is 1, or a linear expression that
is 0 or 1; a rule behind a closed gate is relaxed by as much as its variables' bounds call for.
"""

import math
from dataclasses import dataclass
from itertools import accumulate

import pyscipopt
from pyscipopt import Expr, exp, log, quicksum

STATUS = {"optimal": "optimal", "gaplimit": "optimal", "infeasible": "infeasible"}
COST_UNIT = 1e4


@dataclass(frozen=True)
class Reference:
    """`status` is "optimal", "infeasible" or "limit". The cost holds to about 1e-5 of itself."""

    status: str
    cost: float | None
    lower_bound: float
    seconds: float


def solve_spec(spec, time_limit=120):
    """Solve a `Spec` on one thread.

    Every product needs a demand, and a stage with a vessel for it under each option. Every time
    needs a term without `B`.
    """
    scip = _Plant(spec).scip
    scip.setParams({"limits/time": time_limit, "limits/gap": 1e-6, "numerics/feastol": 1e-7})
    scip.setParams({"lp/threads": 1, "parallel/maxnthreads": 1})
    scip.optimize()
    if scip.getStatus() == "userinterrupt":
        raise KeyboardInterrupt
    status = STATUS.get(scip.getStatus(), "limit")
    bound = math.inf if status == "infeasible" else max(scip.getDualbound(), 0.0) * COST_UNIT
    cost = scip.getObjVal() * COST_UNIT if scip.getNSols() else None
    return Reference(status, cost, bound, scip.getSolvingTime())


def _span(linear):
    """The least and the greatest value of a linear expression, by its variables' bounds."""
    low = high = 0.0
    for term, weight in (Expr() + linear).terms.items():
        ends = (term[0].getLbOriginal(), term[0].getUbOriginal()) if len(term) else (1, 1)
        low += min(weight * end for end in ends)
        high += max(weight * end for end in ends)
    return low, high


def _log_of_sum(logs):
    return math.log(sum(map(math.exp, logs)))


def _logs(terms, names, product=None):
    """The logarithm of each term that is not 0 for the product."""
    return [
        math.log(scale) + quicksum(power * names[name] for name, power in term.powers.items())
        for term in terms or []
        if (scale := term.scale_for(product))
    ]


def _whole_numbers(low, high):
    return range(low, high + 1)


class _Logarithms:
    """A SCIP model with gated rules on logarithms."""

    def __init__(self):
        self.scip = pyscipopt.Model()
        self.scip.hideOutput()

    def between(self, low, high):
        return self.scip.addVar(lb=min(low, high), ub=high)

    def binary(self):
        return self.scip.addVar(vtype="B")

    def one_of(self, keys):
        picks = {key: self.binary() for key in keys}
        self.scip.addCons(quicksum(picks.values()) == 1)
        return picks

    def picked(self, pairs):
        """The logarithm of the value whose pick is 1, from pairs of a value and a pick."""
        pairs = [(math.log(value), pick) for value, pick in pairs]
        result = self.between(min(x for x, _ in pairs), max(x for x, _ in pairs))
        self.scip.addCons(result == quicksum(x * pick for x, pick in pairs))
        return result

    def within(self, values):
        """The logarithm of a value from a range or a list."""
        if isinstance(values, list):
            return self.picked(self.one_of(values).items())
        return self.between(*map(math.log, values))

    def at_most(self, logs, limit, gate=1):
        """The sum of the exponentials of `logs` is at most that of `limit`."""
        excess = _log_of_sum(_span(x - limit)[1] for x in logs)
        if excess <= 0:
            return
        shares = [Expr() + x - limit - excess * (1 - gate) for x in logs]
        self.scip.addCons(shares[0] <= 0 if len(logs) == 1 else quicksum(map(exp, shares)) <= 1)

    def equal(self, one, other, gate=1):
        self.at_most([one], other, gate)
        self.at_most([other], one, gate)

    def amount(self, logarithm, gate=1):
        """A variable of at least the exponential if the gate is open, and at least 0 if not."""
        low, high = _span(logarithm)
        level, amount = self.between(low, high), self.scip.addVar(lb=0)
        self.at_most([logarithm], level, gate)
        self.scip.addCons(exp(level) - math.exp(low) * (1 - gate) <= amount)
        return amount


class _StageVariables:
    """`builds` pairs each option with its gate; a stage without options is its own only one."""

    def __init__(self, model, stage):
        self.stage, options = stage, stage.options
        gates = model.one_of(option.name for option in options) if options else {}
        self.builds = [(option, gates[option.name]) for option in options] or [(stage, 1)]
        self.items = [(item, 1) for item in stage.items]
        self.items += [(item, gates[option.name]) for option in options for item in option.items]

        ranges = [(self.key(b, "out_of_phase"), self.key(b, "in_phase")) for b, _ in self.builds]
        allowed = [
            [(m, g) for m in _whole_numbers(*turns) for g in _whole_numbers(*shares)]
            for turns, shares in ranges
        ]
        counts = model.one_of(sorted(set().union(*allowed)))
        for pairs, (_, gate) in zip(allowed, self.builds, strict=True):
            model.scip.addCons(quicksum(counts[pair] for pair in pairs) >= gate)
        self.out_of_phase = model.picked((m, pick) for (m, _), pick in counts.items())
        self.in_phase = model.picked((g, pick) for (_, g), pick in counts.items())
        self.units = quicksum(m * g * pick for (m, g), pick in counts.items())
        self.most_units = max(m * g for m, g in counts)

        ends = {}
        for item, _ in self.items:
            ends.setdefault(item.name, []).extend([*item.size, *item.owned])
        self.sizes = {name: model.within((min(x), max(x))) for name, x in ends.items()}

    def key(self, build, name):
        own = getattr(build, name)
        return getattr(self.stage, name) if own is None else own

    def items_of(self, build):
        return self.stage.items + (build.items if self.stage.options else [])

    def rate_of(self, build):
        rates = [self.sizes[item.name] for item in self.items_of(build) if item.kind == "rate"]
        return {"R": rates[0]} if rates else {}


class _Plant(_Logarithms):
    def __init__(self, spec):
        super().__init__()
        self.spec, self.costs = spec, []
        self.stages = [_StageVariables(self, stage) for stage in spec.stages]
        self.common = {
            c.name: self.within(c.values) for c in spec.choices if not c.for_each_product
        }
        self.choices = {
            product.name: self.common
            | {c.name: self.within(c.values) for c in spec.choices if c.for_each_product}
            for product in spec.products
        }
        places = {stage.name: place for place, stage in enumerate(spec.stages)}
        self.tanks = {places[tank.after]: tank for tank in spec.tanks}
        self.stands = {j: 1 if tank.required else self.binary() for j, tank in self.tanks.items()}
        if spec.max_tanks is not None:
            self.scip.addCons(quicksum(self.stands.values()) <= spec.max_tanks)

        self.batches = {product.name: self.batches_of(product) for product in spec.products}
        used = quicksum(self.share_of_horizon(product) for product in spec.products)
        self.scip.addCons(used <= 1)
        for place, variables in enumerate(self.stages):
            for item, gate in variables.items:
                self.add_item(place, item, gate)
        for place in self.tanks:
            self.add_tank(place)
        for requirement in spec.requirements:
            self.add_requirement(requirement)
        hourly = spec.hourly_cost * spec.horizon / COST_UNIT
        self.scip.setObjective(quicksum(self.costs) + hourly * used)

    def pay(self, logs, gate):
        self.costs += [self.amount(x - math.log(COST_UNIT), gate) for x in logs]

    def users(self, place):
        return [p for p in self.spec.products if p.name not in self.spec.stages[place].skip]

    def slowest_pace(self, product):
        """Whole batches count `n - 1` cycles, which is at least half of `n` from two batches on."""
        return math.log((2 if self.spec.whole else 1) * self.spec.horizon / product.demand)

    def batch_limits(self, product, place):
        """The least batch that keeps the slowest pace, and the greatest that the vessels take."""
        if product not in self.users(place):
            return -math.inf, math.inf
        variables, choices = self.stages[place], self.choices[product.name]
        times, rooms = [], []
        for build, _ in variables.builds:
            fixed = [term for term in variables.key(build, "time") if "B" not in term.powers]
            logs = _logs(fixed, choices | variables.rate_of(build), product.name)
            times.append(_log_of_sum(_span(x)[0] for x in logs))
            room = [
                math.log(item.fill[1] * max([*item.size, *item.owned]))
                - _log_of_sum(_span(x)[0] for x in factor)
                for item in variables.items_of(build)
                if (factor := _logs(item.factor, choices, product.name))
            ]
            rooms.append(min(room, default=math.inf))
        least = min(times) - _span(variables.out_of_phase)[1] - self.slowest_pace(product)
        return least, max(rooms) + _span(variables.in_phase)[1]

    def batches_of(self, product):
        """Its batch at each stage, which changes only where a tank stands."""
        places = range(len(self.stages))
        steps = [math.log(self.tanks[j].max_ratio) if j in self.tanks else 0 for j in places]
        reach = [0, *accumulate(steps)]
        limits = [self.batch_limits(product, place) for place in places]
        batches = []
        for j in places:
            if j and j - 1 not in self.tanks:
                batches.append(batches[-1])
                continue
            low = max(limits[k][0] - abs(reach[j] - reach[k]) for k in places)
            high = min(limits[k][1] + abs(reach[j] - reach[k]) for k in places)
            batches.append(self.between(low, high))
            if j:
                change, allowed = batches[j] - batches[j - 1], steps[j - 1] * self.stands[j - 1]
                self.scip.addCons(change <= allowed)
                self.scip.addCons(-change <= allowed)
        return batches

    def portion(self, product, place):
        """What one unit handles of a batch."""
        return self.batches[product.name][place] - self.stages[place].in_phase

    def pay_each_batch(self, terms, product, place, size, gate):
        portion = self.portion(product, place)
        logs = _logs(terms, self.choices[product.name] | size | {"B": portion}, product.name)
        self.pay([x + math.log(product.demand) - portion for x in logs], gate)

    def time_at(self, product, place):
        """The time of a batch at a stage. It also pays the stage's batch cost."""
        variables, times = self.stages[place], []
        names = self.choices[product.name] | {"B": self.portion(product, place)}
        for build, gate in variables.builds:
            rate = variables.rate_of(build)
            times.append((_logs(variables.key(build, "time"), names | rate, product.name), gate))
            self.pay_each_batch(variables.key(build, "batch_cost"), product, place, rate, gate)
        time = self.between(
            min(_log_of_sum(_span(x)[0] for x in logs) for logs, _ in times),
            max(_log_of_sum(_span(x)[1] for x in logs) for logs, _ in times),
        )
        for logs, gate in times:
            self.at_most(logs, time, gate)
        return time

    def share_of_horizon(self, product):
        spec, batches = self.spec, self.batches[product.name]
        places = [j for j in range(len(self.stages)) if product in self.users(j)]
        times = [self.time_at(product, j) for j in places]
        paces = [
            time - self.stages[j].out_of_phase - batches[j]
            for j, time in zip(places, times, strict=True)
        ]
        pace = self.between(max(_span(x)[0] for x in paces), self.slowest_pace(product))
        for least in paces:
            self.at_most([least], pace)
        changeover = spec.changeover if product.changeover is None else product.changeover
        lost = product.campaigns * changeover / spec.horizon
        if not spec.whole:
            return lost + self.amount(pace + math.log(product.demand / spec.horizon))
        hours = [(time, 1) for time in times]
        hours += [(pace + batches[j + 1], stands) for j, stands in self.stands.items()]
        others, several = self.other_batches(product)
        hours.append((others + pace + batches[-1], several))
        scale = math.log(product.campaigns / spec.horizon)
        return lost + quicksum(self.amount(x + scale, gate) for x, gate in hours)

    def other_batches(self, product):
        """The logarithm of `n - 1`, and a gate that is closed where `n` is 1."""
        needed = math.log(product.demand / product.campaigns) - self.batches[product.name][-1]
        most = math.ceil(math.exp(_span(needed)[1]))
        count, several = self.scip.addVar(vtype="I", lb=1, ub=most), self.binary()
        others = self.between(0, math.log(most))
        self.scip.addCons(count <= 1 + most * several)
        self.scip.addCons(needed <= log(count + several))
        self.scip.addCons(log(count) <= others)
        return others, several

    def add_item(self, place, item, gate):
        variables, loads = self.stages[place], []
        size = variables.sizes[item.name]
        for product in self.users(place):
            if item.kind == "vessel":
                factor = _logs(item.factor, self.choices[product.name], product.name)
                if not factor:
                    continue
                load = [x + self.portion(product, place) for x in factor]
                self.at_most(load, size + math.log(item.fill[1]), gate)
                if item.fill[0]:
                    (monomial,) = load
                    loads.append(monomial)
                    self.at_most([size + math.log(item.fill[0])], monomial, gate)
            self.pay_each_batch(item.batch_cost, product, place, {"V": size, "R": size}, gate)
        if item.owned:
            most = variables.most_units
            self.buy_the_rest(item, size, gate, variables.units - most * (1 - gate), most, loads)
        else:
            self.buy(item, size, variables.out_of_phase + variables.in_phase, gate, gate)

    def add_tank(self, place):
        tank, stands = self.tanks[place], self.stands[place]
        item = tank.item
        size = self.within((min([*item.size, *item.owned]), max([*item.size, *item.owned])))
        for name, batches in self.batches.items():
            sides = batches[place : place + 2]
            factor = _logs(item.factor, self.choices[name], name)
            for held in [sides] if tank.holds == "sum" else [[side] for side in sides]:
                if load := [x + side for x in factor for side in held]:
                    self.at_most(load, size + math.log(item.fill[1]), stands)
        if item.owned:
            self.buy_the_rest(item, size, stands, stands, 1, [])
        else:
            self.buy(item, size, 0, stands, stands)

    def buy(self, item, size, count, on_sale, paid):
        """Keep the size to `size` behind the gate `on_sale`, and pay behind the gate `paid`."""
        prices = _logs(item.cost, self.common | {"V": size, "R": size})
        if isinstance(item.size, list):
            picks = self.one_of(item.size)
            self.equal(size, self.picked(picks.items()), on_sale)
            if item.prices:
                prices = [self.picked(zip(item.prices, picks.values(), strict=True))]
        else:
            self.at_most([math.log(item.size[0])], size, on_sale)
            self.at_most([size], math.log(item.size[1]), on_sale)
        self.pay([x + count + math.log(self.spec.capital_charge) for x in prices], paid)

    def buy_the_rest(self, item, size, gate, units, most, loads):
        """Use owned units that are large enough and that every load fills, and buy the others."""
        serving = [self.binary() for _ in item.owned]
        for owned, serves in zip(item.owned, serving, strict=True):
            self.at_most([size], math.log(owned), serves)
            for load in loads:
                self.at_most([math.log(item.fill[0] * owned)], load, serves)
        bought = self.one_of(range(most + 1))
        self.scip.addCons(quicksum(n * pick for n, pick in bought.items()) + sum(serving) >= units)
        as_owned = {owned: self.binary() for owned in item.owned if not _on_sale(item, owned)}
        for owned, pick in as_owned.items():
            self.equal(size, math.log(owned), pick)
        exempt = quicksum(as_owned.values())
        self.scip.addCons(exempt + 1 - bought[0] <= gate)
        count = self.picked((max(n, 1), pick) for n, pick in bought.items())
        self.buy(item, size, count, gate - exempt, 1 - bought[0])

    def add_requirement(self, requirement):
        """It is written for every product; without a table or a product's choice, they agree."""
        names = {}
        for variables in self.stages:
            own = {"out_of_phase": variables.out_of_phase, "in_phase": variables.in_phase}
            names |= {f"{variables.stage.name}.{k}": x for k, x in (own | variables.sizes).items()}
        for product, choices in self.choices.items():
            left = _logs(requirement.left, names | choices, product)
            right = _logs(requirement.right, names | choices, product)
            sides = {"<=": [(left, right)], ">=": [(right, left)]}
            sides["=="] = sides["<="] + sides[">="]
            for smaller, (monomial,) in sides[requirement.relation]:
                self.at_most(smaller, monomial)


def _on_sale(item, size):
    if isinstance(item.size, list):
        return size in item.size
    return item.size[0] <= size <= item.size[1]
