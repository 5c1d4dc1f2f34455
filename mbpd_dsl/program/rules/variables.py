"""What a design decides, within the limits that the plant declares."""

import math
from dataclasses import replace
from itertools import pairwise

from mbpd_dsl.model.plant import Count, Item, Plant, Product, Stage
from mbpd_dsl.program.algebra import Figure, Formula, Key
from mbpd_dsl.program.draft import Draft
from mbpd_dsl.program.form import Variable


class Model(Draft):
    """`items` and `tanks` have the plant's, by the keys of `size` and `tank_size`."""

    def __init__(self, plant: Plant) -> None:
        super().__init__()
        place = {stage.name: j for j, stage in enumerate(plant.stages)}
        self.items = {(s.name, item.name): item for s in plant.stages for item in s.items}
        self.tanks = {(s.name,): s.tank for s in plant.stages if s.tank}

        def counts(name: str, meaning: str) -> Formula:
            found: dict[Key, Variable] = {
                (s.name,): _count(getattr(s, name), f"{s.name}.{name}", place[s.name])
                for s in plant.stages
            }
            return self.unknowns(name, "j", meaning, found)

        self.out_of_phase = counts("out_of_phase", "units out of phase")
        self.in_phase = counts("in_phase", "units in phase")
        self.size = self.unknowns(
            "size",
            "jk",
            "size of an item in one unit",
            {(j, k): _size(item, f"{j}.{k}", place[j]) for (j, k), item in self.items.items()},
        )
        self.has_tank = self.unknowns(
            "has_tank",
            "j",
            "whether a tank follows the stage",
            {(s.name,): _gate(s, place[s.name]) for s in plant.stages[:-1]},
        )
        gates = self.declared["has_tank"].entries
        self.tank_size = self.unknowns(
            "tank_size",
            "j",
            "size of the tank after the stage",
            {
                (j,): _size(tank, f"tank after {j}", place[j])._replace(gate=gates[j,])
                for (j,), tank in self.tanks.items()
            },
        )
        batches = {product.name: _batch(product) for product in plant.products}
        self.batch = self.unknowns(
            "batch",
            "ij",
            "whole batch, in kg",
            {(i, j): batches[i] for i in batches for j in place},
        )
        batch = self.declared["batch"]
        onward: dict[Key, int] = {
            (i, j): batch.entries[i, after] for i in batches for j, after in pairwise(place)
        }
        self.next_batch = Formula.of(replace(batch, entries=onward, following=True))
        self.pace = self.unknowns(
            "pace", "i", "hours that one kg takes", {(i,): Variable(follows=True) for i in batches}
        )


def _count(count: Count, title: str, stage: int) -> Variable:
    most = Figure("count", title, "at most", count.high)
    values = tuple(range(count.low, count.high + 1))
    return Variable(*count, values, "count", stage=stage, limits=(None, most))


def _gate(stage: Stage, place: int) -> Variable:
    low, high = int(bool(stage.tank and stage.tank.required)), int(bool(stage.tank))
    return Variable(low, high, tuple(range(low, high + 1)), "gate", stage=place)


def _size(item: Item, title: str, stage: int) -> Variable:
    low, high, catalogue = item.size.low, item.size.high, item.size.catalogue
    ends = ("least size", "greatest size") if low < high else ("fixed size",) * 2
    return Variable(
        low,
        high,
        catalogue,
        follows=bool(item.factor),
        stage=stage,
        limits=(_limit(title, ends[0], low, item.unit), _limit(title, ends[1], high, item.unit)),
        held=Figure("limit", title, "its catalogue size") if catalogue else None,
    )


def _batch(product: Product) -> Variable:
    name, low, high = product.name, product.batch.low, product.batch.high
    limits = _limit(name, "least batch", low, "kg"), _limit(name, "greatest batch", high, "kg")
    return Variable(low, high, limits=limits)


def _limit(owner: str, what: str, value: float, unit: str) -> Figure | None:
    return Figure("limit", owner, what, value, unit) if 0 < value < math.inf else None
