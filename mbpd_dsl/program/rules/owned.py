"""Owned units serve free where they can. Each way in which they may is a gate: a *supply*.

A design asks for a `size`. Unless that is an owned one, it equals the `new_size`, which has the
item's limits and its price. The gates follow from the rest: the first whose rules hold is open.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from mbpd_dsl.model.plant import Item, Plant, Stage
from mbpd_dsl.program.algebra import Figure, IndexedSum, Key
from mbpd_dsl.program.curves import Listed
from mbpd_dsl.program.form import Variable, log
from mbpd_dsl.program.rules.fills import LEAST_FILL
from mbpd_dsl.program.rules.investment import Prices
from mbpd_dsl.program.rules.variables import Model, size_variable


class SupplyWay(NamedTuple):
    """The owned `units` from `smallest` to `largest` serve, and the rest are bought, if it
    `buys`. With `exactly`, the size is that of the smallest, which the item's limits exclude."""

    smallest: float
    largest: float
    units: int
    buys: bool = False
    exactly: bool = False


def add(plant: Plant, m: Model) -> None:
    if items := {key: item for key, item in m.items.items() if item.owned}:
        _Owned(m, "item", items, m.size, m.built).of_items(plant)
    if tanks := {key: tank for key, tank in m.tanks.items() if tank.owned}:
        own = _Owned(m, "tank", tanks, m.tank_size, m.has_tank)
        m.investment += own.price


def _counts(stage: Stage) -> list[int]:
    """The numbers of units that it may have."""
    across, down = (range(low, high + 1) for low, high in (stage.out_of_phase, stage.in_phase))
    return sorted({a * b for a in across for b in down})


def _supplies(item: Item, fewest: int, most: int) -> Iterator[SupplyWay]:
    """The cheapest first. The last buys every unit."""
    sizes, (least, greatest) = sorted(set(item.owned)), item.fill
    found = [
        SupplyWay(a, b, sum(a <= own <= b for own in item.owned))
        for a, b in combinations_with_replacement(sizes, 2)
        if (least * b <= greatest * a * (1 + 1e-8) if least else b == sizes[-1])
    ]
    within = [each for each in found if each.smallest >= item.size.low * (1 - 1e-9)]
    enough = [each for each in within if each.units >= most]
    for each in within:
        covers = (
            o.smallest >= each.smallest and o.largest <= each.largest for o in enough if o != each
        )
        if each.units >= fewest and not any(covers):
            yield each
    for each in found:
        if each.units >= fewest and not math.isclose(
            item.size.round_up(each.smallest), each.smallest
        ):
            yield each._replace(exactly=True)
    for each in sorted(within, key=lambda each: -each.units):
        if each.units < most:
            yield each._replace(buys=True)
    yield SupplyWay(0, 0, 0, buys=True)


class _Owned:
    """The rules for one `kind` of equipment. `price` is that of one unit, where any are bought."""

    def __init__(
        self, m: Model, kind: str, items: Mapping[Any, Item], size: IndexedSum, parent: IndexedSum
    ) -> None:
        self.m, self.kind, self.items, index = m, kind, items, size.symbol.index
        self.counts = {
            key: _counts(m.variants[key[:-1]]) if kind == "item" else [1] for key in items
        }
        self.supplies = {
            (*key, f"s{s}"): supply
            for key, item in items.items()
            for s, supply in enumerate(
                _supplies(item, self.counts[key][0], self.counts[key][-1]), 1
            )
        }
        asked = {key: m.variables[int(size.symbol.entries[key])] for key in items}
        listed = {
            key: size_variable(item, m.title(key), asked[key].stage, asked[key].gate)
            for key, item in items.items()
        }
        new = m.unknowns(
            f"new_{kind}_size[{index}]: size of an owned {kind}, if it is within the limits",
            {key: own._replace(follows=asked[key].follows) for key, own in listed.items()},
        )
        gate = Variable(0, 1, (0, 1), "gate", follows=True)
        self.gate = m.unknowns(
            f"{kind}_supply[{index}s]: whether owned units serve in this way",
            {key: gate._replace(stage=asked[key[:-1]].stage) for key in self.supplies},
        )
        m.tally(f"one_{kind}_supply[{index}]: They serve in one way.", self.gate, parent)
        self._sizes(size, new)
        buying = {key: items[key[:-1]] for key, supply in self.supplies.items() if supply.buys}
        self.price = self.gate * Prices(m, f"new_{kind}", buying, new, "s").of_one()

    def _table(self, name: str, meaning: str, value: Any, figure: Any = None) -> IndexedSum:
        entries = {key: float(value(supply)) for key, supply in self.supplies.items()}
        return self.m.parameter(f"{name}[{self.gate.symbol.index}]: {meaning}", entries, figure)

    def _require(self, name: str, meaning: str, left: IndexedSum, right: IndexedSum) -> None:
        self.m.require(f"{name}[{self.gate.symbol.index}]: {meaning}", self.gate * left <= right)

    def _figure(self, *key: str) -> Figure:
        size = f"{self.supplies[key].smallest:g} {self.items[key[:-1]].unit}"
        return Figure("limit", self.m.title(key[:-1]), f"owned size, {size}")

    def _sizes(self, size: IndexedSum, new: IndexedSum) -> None:
        kind, table, require = self.kind, self._table, self._require
        top = table(
            f"owned_{kind}", "smallest size that serves", lambda s: s.smallest, self._figure
        )
        require(f"{kind}_serves", "An owned unit is large enough.", size, top)
        meaning = "owned size that is asked for, outside the limits"
        just = table(f"{kind}_as_owned", meaning, lambda s: s.smallest * s.exactly, self._figure)
        require(f"{kind}_is_owned", "A size outside the limits is an owned one.", just, size)
        mark = table(f"{kind}_as_new", "mark of a size within the limits", lambda s: not s.exactly)
        require(f"{kind}_at_most_new", "The size is no larger than the new.", mark * size, new)
        require(f"{kind}_at_least_new", "The size is no smaller than the new.", mark * new, size)

    def of_items(self, plant: Plant) -> None:
        m, table, require = self.m, self._table, self._require
        units = m.out_of_phase * m.in_phase
        kept = table("kept", "owned units, where none is bought", lambda s: s.units * (not s.buys))
        require("keeps_all", "The owned units are enough.", units, kept)
        self._fills(plant)
        every = table("buys_all", "mark of the way with no owned unit", lambda s: not s.units)
        m.investment += every * units * self.price
        more = {
            key: [n for n in self.counts[key[:-1]] if n > supply.units]
            for key, supply in self.supplies.items()
            if supply.buys and supply.units
        }
        if more:
            rest = table(
                "buys_rest", "mark of a way that adds units", lambda s: s.buys and s.units > 0
            )
            m.investment += rest * self._bought(more, rest * units) * self.price

    def _bought(self, counts: Mapping[Key, list[int]], units: IndexedSum) -> IndexedSum:
        m, gates = self.m, self.gate.symbol.entries
        totals = {
            key: Variable(own[0], own[-1], tuple(own), follows=True, gate=int(gates[key]))
            for key, own in counts.items()
        }
        total = m.unknowns("all_units[joks]: owned and bought units together", totals)
        self._require("counts_units", "They are all the units of the stage.", units, total)
        fewest = m.parameter(
            "fewest_units[joks]: least number of units with which any is bought",
            {key: own[0] for key, own in counts.items()},
        )
        self._require("buys_some", "Some are bought.", fewest, m.out_of_phase * m.in_phase)
        bought = {}
        for key, own in counts.items():
            less = [n - self.supplies[key].units for n in own]
            curve = Listed(int(total.symbol.entries[key]), (*map(log, own),), (*map(log, less),))
            bought[key] = Variable(less[0], less[-1], follows=True, curve=curve)
        return m.unknowns("bought[joks]: units that are bought beside the owned ones", bought)

    def _fills(self, plant: Plant) -> None:
        m, items = self.m, self.items
        loads = {
            (product.name, *key): items[key[:-1]].fill.least * supply.largest
            for product in plant.products
            for key, supply in self.supplies.items()
        }
        if any(loads.values()):
            least = m.parameter(
                "owned_fill[ijoks]: least fill of the largest owned unit that serves, as a size",
                loads,
                lambda _, *key: Figure(
                    "limit", m.title(key[:-1]), LEAST_FILL, 100 * items[key[:-1]].fill.least, "%"
                ),
            )
            text = "fills_owned[ijoks]: A batch reaches the least fill of each owned unit."
            m.require(text, self.gate * least <= m.stirred_load)
