"""Owned units serve free where they can. Each way in which they may is a gate: a *supply*.

A design asks for a `size`. Unless that is an owned one, it equals the `new_size`, which has the
item's limits and its price. The gates follow from the rest: the first whose rules hold is open.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from mbpd_dsl.model.plant import Item, Plant, Stage
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.curves import Listed
from mbpd_dsl.program.form import Variable, log
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.fills import LEAST_FILL
from mbpd_dsl.program.rules.investment import ITEMS, TANKS, Prices
from mbpd_dsl.program.rules.variables import Model, size_variable
from mbpd_dsl.program.rules.vessels import filling_load


class SupplyWay(NamedTuple):
    """A way in which the owned `units` from `smallest` to `largest` serve. The rest are bought, if
    it `buys`. With `exactly`, the size is the smallest's, which the item's limits exclude."""

    smallest: float
    largest: float
    units: int
    buys: bool = False
    exactly: bool = False


def add(plant: Plant, m: Model) -> None:
    if items := {key: item for key, item in m.items.items() if item.owned}:
        _Owned(m, "item", items, m.size, m.built).of_items()
    if tanks := {key: tank for key, tank in m.tanks.items() if tank.owned}:
        own = _Owned(m, "tank", tanks, m.tank_size, m.has_tank)
        m.add("investment", TANKS, own.price)


def _counts(stage: Stage) -> list[int]:
    """List the numbers of units that a stage may have."""
    across, down = (range(low, high + 1) for low, high in (stage.out_of_phase, stage.in_phase))
    return sorted({a * b for a in across for b in down})


def _supplies(item: Item, fewest: int, most: int) -> Iterator[SupplyWay]:
    """List the ways to supply an item, the cheapest first. The last buys every unit."""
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
    """Writes the rules for one `kind` of equipment. `price` is that of one unit that is bought."""

    def __init__(
        self, m: Model, kind: str, items: Mapping[Key, Item], size: IndexedSum, parent: IndexedSum
    ) -> None:
        self.m, self.kind, self.items, index = m, kind, items, size.symbol.index
        self.counts = {key: _counts(m.variant(key)) if kind == "item" else [1] for key in items}
        self.supplies = {
            key._replace(supply=f"s{s}"): supply
            for key, item in items.items()
            for s, supply in enumerate(
                _supplies(item, self.counts[key][0], self.counts[key][-1]), 1
            )
        }
        asked = {key: m.variables[m.numbers(size)[key]] for key in items}
        listed = {
            key: size_variable(item, key.title, asked[key].stage, asked[key].gate)
            for key, item in items.items()
        }
        new = m.unknowns(
            f"new_{kind}_size[{index}]: size of an owned {kind}, if it is within the limits",
            {key: own._replace(follows=asked[key].follows) for key, own in listed.items()},
        )
        gate = Variable(0, 1, (0, 1), "gate", follows=True)
        self.gate = m.unknowns(
            f"{kind}_supply[{index}s]: whether owned units serve in this way",
            {key: gate._replace(stage=asked[key.only(index)].stage) for key in self.supplies},
        )
        m.tally(f"one_{kind}_supply[{index}]: They serve in one way.", self.gate, parent)
        self._sizes(size, new)
        _misfits(m, kind, items, size)
        buying = {key: self._item(key) for key, supply in self.supplies.items() if supply.buys}
        self.price = self.gate * Prices(m, f"new_{kind}", buying, new, "s").of_one()

    def _table(self, name: str, meaning: str, value: Any, figure: Any = None) -> IndexedSum:
        entries = {key: float(value(supply)) for key, supply in self.supplies.items()}
        return self.m.parameter(f"{name}[{self.gate.symbol.index}]: {meaning}", entries, figure)

    def _require(self, name: str, meaning: str, left: IndexedSum, right: IndexedSum) -> None:
        self.m.require(f"{name}[{self.gate.symbol.index}]: {meaning}", self.gate * left <= right)

    def _item(self, key: Key) -> Item:
        return self.items[key.only("jok")]

    def _figure(self, key: Key) -> Figure:
        size = f"{self.supplies[key].smallest:g} {self._item(key).unit}"
        return Figure("limit", key.title, f"owned size, {size}")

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

    def of_items(self) -> None:
        m, table, require = self.m, self._table, self._require
        units = m.out_of_phase * m.in_phase
        kept = table("kept", "owned units, where none is bought", lambda s: s.units * (not s.buys))
        require("keeps_all", "The owned units are enough.", units, kept)
        self._fills()
        every = table("buys_all", "mark of the way with no owned unit", lambda s: not s.units)
        m.add("investment", ITEMS, every * units * self.price)
        more = {
            key: [n for n in self.counts[key.only("jok")] if n > supply.units]
            for key, supply in self.supplies.items()
            if supply.buys and supply.units
        }
        if more:
            rest = table(
                "buys_rest", "mark of a way that adds units", lambda s: s.buys and s.units > 0
            )
            m.add("investment", ITEMS, rest * self._bought(more, rest * units) * self.price)

    def _bought(self, counts: Mapping[Key, list[int]], units: IndexedSum) -> IndexedSum:
        m, gates = self.m, self.m.numbers(self.gate)
        totals = {
            key: Variable(own[0], own[-1], tuple(own), follows=True, gate=gates[key])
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
            curve = Listed(m.numbers(total)[key], (*map(log, own),), (*map(log, less),))
            bought[key] = Variable(less[0], less[-1], follows=True, curve=curve)
        return m.unknowns("bought[joks]: units that are bought beside the owned ones", bought)

    def _fills(self) -> None:
        m = self.m
        loads = {
            key._replace(product=product.name): self._item(key).fill.least * supply.largest
            for product in m.products.values()
            for key, supply in self.supplies.items()
        }
        if any(loads.values()):
            least = m.parameter(
                "owned_fill[ijoks]: least fill of the largest owned unit that serves, as a size",
                loads,
                lambda k: Figure("limit", k.title, LEAST_FILL, 100 * self._item(k).fill.least, "%"),
            )
            text = "fills_owned[ijoks]: A batch reaches the least fill of each owned unit."
            m.require(text, self.gate * least <= m.shared(filling_load))


def _misfits(m: Model, kind: str, items: Mapping[Key, Item], size: IndexedSum) -> None:
    """Name two quantities for each owned unit. It can serve where neither is above 1."""
    index = size.symbol.index + "u"
    units = {
        key._replace(owned_unit=u): (own, item)
        for key, item in items.items()
        for u, own in enumerate(item.owned)
    }
    owned = m.parameter(f"unit[{index}]: size", {key: own for key, (own, _) in units.items()})
    m.quantity(f"{kind}_too_small[{index}]: the size asked for, over the unit's", size / owned)
    loads = {
        key._replace(product=product.name): item.fill.least * own
        for key, (own, item) in units.items()
        for product, factor in zip(m.products.values(), item.factor, strict=False)
        if factor and item.fill.least
    }
    if loads:
        least = m.parameter(f"least_load[i{index}]: its least fill, as a size", loads)
        text = f"too_empty[i{index}]: the unit's least fill, over what it holds"
        m.quantity(text, least / m.shared(filling_load))
