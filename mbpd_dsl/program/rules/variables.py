"""What a design decides, within the limits that the plant declares."""

import math
from dataclasses import replace
from itertools import pairwise

from mbpd_dsl.model.plant import Item, Plant, Product, Stage
from mbpd_dsl.program.algebra import Figure, Formula
from mbpd_dsl.program.draft import Draft
from mbpd_dsl.program.form import Variable


class Model(Draft):
    """`items` and `tanks` have the plant's, by the keys of `size` and `tank_size`."""

    def __init__(self, plant: Plant) -> None:
        super().__init__()
        place = {stage.name: j for j, stage in enumerate(plant.stages)}
        self.items = {(s.name, item.name): item for s in plant.stages for item in s.items}
        self.tanks = {(s.name,): s.tank for s in plant.stages if s.tank}
        stages = {(stage.name,): (stage, j) for j, stage in enumerate(plant.stages)}
        counts = {key: _count(*own, "out_of_phase") for key, own in stages.items()}
        self.out_of_phase = self.unknowns("out_of_phase[j]: units out of phase", counts)
        counts = {key: _count(*own, "in_phase") for key, own in stages.items()}
        self.in_phase = self.unknowns("in_phase[j]: units in phase", counts)
        sizes = {
            (j, k): _size(item, f"{j}.{k}", *stages[j,]) for (j, k), item in self.items.items()
        }
        self.size = self.unknowns("size[jk]: size of an item in one unit", sizes)
        gates = {key: _gate(*own) for key, own in list(stages.items())[:-1]}
        self.has_tank = self.unknowns("has_tank[j]: whether a tank follows the stage", gates)
        gate = self.declared["has_tank"].entries
        rooms = {
            (j,): _size(tank, f"tank after {j}", *stages[j,])._replace(gate=gate[j,])
            for (j,), tank in self.tanks.items()
        }
        self.tank_size = self.unknowns("tank_size[j]: size of the tank after the stage", rooms)
        limits = {product.name: _batch(product) for product in plant.products}
        batches = {(i, j): limits[i] for i in limits for j in place}
        self.batch = self.unknowns("batch[ij]: whole batch, in kg", batches)
        self._next_stage = dict(pairwise(place))
        self.next_batch = self.onward(self.batch)
        paces = {(i,): Variable(follows=True) for i in limits}
        self.pace = self.unknowns("pace[i]: hours that one kg takes", paces)
        self.demand = self.table(
            "demand[i]: mass to make, in kg",
            {(product.name,): product.demand for product in plant.products},
            lambda i: Figure("demand", i, "demand"),
        )
        self.time = Formula()
        """For one batch, by product and stage; `times` writes it."""

    def onward(self, variables: Formula) -> Formula:
        """A family whose index ends with the stage, read one stage further on."""
        family, after = self.declared[variables.symbol.name], self._next_stage
        keys = (key for key in family.entries if key[-1] in after)
        entries = {key: family.entries[*key[:-1], after[key[-1]]] for key in keys}
        return Formula.of(replace(family, entries=entries, following=True))


def _count(stage: Stage, place: int, name: str) -> Variable:
    low, high = getattr(stage, name)
    limits = None, Figure("count", f"{stage.name}.{name}", "at most", high)
    return Variable(low, high, tuple(range(low, high + 1)), "count", stage=place, limits=limits)


def _gate(stage: Stage, place: int) -> Variable:
    low, high = int(bool(stage.tank and stage.tank.required)), int(bool(stage.tank))
    return Variable(low, high, tuple(range(low, high + 1)), "gate", stage=place)


def _size(item: Item, title: str, stage: Stage, place: int) -> Variable:
    low, high, catalogue = item.size.low, item.size.high, item.size.catalogue
    ends = ("least size", "greatest size") if low < high else ("fixed size",) * 2
    limits = _limit(title, ends[0], low, item.unit), _limit(title, ends[1], high, item.unit)
    held = Figure("limit", title, "its catalogue size") if catalogue else None
    # A rate item does not follow: a larger one is faster.
    follows = bool(item.factor) and not stage.larger_may_be_cheaper(item)
    return Variable(low, high, catalogue, follows=follows, stage=place, limits=limits, held=held)


def _batch(product: Product) -> Variable:
    name, low, high = product.name, product.batch.low, product.batch.high
    limits = _limit(name, "least batch", low, "kg"), _limit(name, "greatest batch", high, "kg")
    return Variable(low, high, limits=limits)


def _limit(owner: str, what: str, value: float, unit: str) -> Figure | None:
    return Figure("limit", owner, what, value, unit) if 0 < value < math.inf else None
