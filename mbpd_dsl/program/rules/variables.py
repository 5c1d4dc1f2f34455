"""What a design decides, within the limits that the plant declares."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeVar

from mbpd_dsl.model.decisions import Powers, figure_of, monomials
from mbpd_dsl.model.plant import Item, Limits, Plant, Stage
from mbpd_dsl.program.algebra import ONE, Figure, IndexedSum, Namer
from mbpd_dsl.program.draft import Draft
from mbpd_dsl.program.form import Variable
from mbpd_dsl.program.keys import Key

T = TypeVar("T")


class Model(Draft):
    """A draft with the variables that all rules share.

    `products`, `variants`, `items` and `tanks` have the plant's, by the keys of `pace`, `built`,
    `size` and `tank_size`. Without options, `built` is 1. `common` names the choices that are made
    once for the whole plant.
    """

    def __init__(self, plant: Plant) -> None:
        super().__init__(unused="" if plant.has_options else "o")
        self.products = {Key(product=product.name): product for product in plant.products}
        place = {stage.name: j for j, stage in enumerate(plant.stages)}
        self.variants = {
            Key(stage=v.name, option=(v.option or "") if plant.has_options else None): v
            for v in plant.variants
        }
        self.items = {
            key._replace(item=k.name): k for key, v in self.variants.items() for k in v.items
        }
        self.tanks = {Key(stage=s.name): s.tank for s in plant.stages if s.tank}
        self._decisions(plant, place)
        stages = {Key(stage=stage.name): (stage, j) for j, stage in enumerate(plant.stages)}
        counts = {key: _count(*own, "out_of_phase") for key, own in stages.items()}
        self.out_of_phase = self.unknowns("out_of_phase[j]: units out of phase", counts)
        counts = {key: _count(*own, "in_phase") for key, own in stages.items()}
        self.in_phase = self.unknowns("in_phase[j]: units in phase", counts)
        gate = self.numbers(self.built) if plant.has_options else {}
        sizes = {
            key: self._size(
                key, item, self.variant(key), place[key.stage], gate.get(key.only("jo"))
            )
            for key, item in self.items.items()
        }
        self.size = self.unknowns("size[jok]: size of an item in one unit", sizes)
        gates = {key: _gate(*own) for key, own in list(stages.items())[:-1]}
        self.has_tank = self.unknowns("has_tank[j]: whether a tank follows the stage", gates)
        gate = self.numbers(self.has_tank)
        rooms = {key: self._size(key, k, *stages[key], gate[key]) for key, k in self.tanks.items()}
        self.tank_size = self.unknowns("tank_size[j]: size of the tank after the stage", rooms)
        limits = {p.name: _limited(p.batch, p.name, "batch", "kg") for p in plant.products}
        batches = {Key(product=i, stage=j): limits[i] for i in limits for j in place}
        self.batch = self.unknowns("batch[ij]: whole batch, in kg", batches)
        self._next_stage = dict(pairwise(place))
        self.next_batch = self.onward(self.batch)
        paces = dict.fromkeys(self.products, Variable(follows=True))
        self.pace = self.unknowns("pace[i]: hours that one kg takes", paces)
        self.demand = self.parameter(
            "demand[i]: mass to make, in kg",
            {key: product.demand for key, product in self.products.items()},
            lambda key: Figure("demand", key.product, "demand"),
        )

    def variant(self, key: Key) -> Stage:
        """Look up the stage, or the option, that a key belongs to."""
        return self.variants[key.only("jo")]

    def _decisions(self, plant: Plant, place: Mapping[str, int]) -> None:
        self.common = {c.name: c.limits[0] for c in plant.choices if not c.for_each}
        common = {Key(choice=c): _limited(own, c, "value") for c, own in self.common.items()}
        names = [product.name for product in plant.products]
        own = {
            Key(product=i, choice=choice.name): _limited(limits, f"{choice.name} of {i}", "value")
            for choice in plant.choices
            for i, limits in zip(names, choice.limits, strict=False)
            if choice.for_each and i in (choice.met_by or names)
        }
        self.choice = self.own_choice = self.built = ONE
        if common:
            self.choice = self.unknowns("choice[c]: value of a choice", common)
        if own:
            self.own_choice = self.unknowns("own_choice[ic]: value of a product's own choice", own)
        if plant.has_options:
            gates = {}
            for key in self.variants:
                sole = len(plant.stages[j := place[key.stage]].variants) == 1
                gates[key] = Variable(sole, 1, (1,) if sole else (0, 1), "gate", stage=j)
            self.built = self.unknowns("built[jo]: whether an option is built", gates)

    def _size(self, key: Key, item: Item, stage: Stage, place: int, gate: int | None) -> Variable:
        # A rate item does not follow: a larger one is faster.
        follows = bool(item.factor) and not stage.larger_may_be_cheaper(item)
        size = size_variable(item, key.title, place, gate)._replace(follows=follows)
        return _widened(size, item.owned) if item.owned else size

    def by_choices(self, table: IndexedSum, powers: Mapping[Key, Powers]) -> IndexedSum:
        """Multiply coefficients by the choices' powers at each of their keys."""
        name, index = table.symbol.name, table.symbol.index
        every = {key._replace(choice=c.name): p for key, own in powers.items() for c, p in own}
        for base, is_common in ((self.choice, True), (self.own_choice, False)):
            if entries := {
                k: p for k, p in every.items() if (k.choice in self.common) == is_common
            }:
                text = f"{name}_by_{base.symbol.name}[{index}c]: power of a choice in {name}"
                table *= base ** self.powers(text, entries)
        return table

    def factors(self, text: str, items: Mapping[Key, Item]) -> IndexedSum:
        """Declare size factors, by product and item; and by term too, if some factor is a sum."""
        found = {
            key._replace(product=product.name): monomials(factor)
            for key, item in items.items()
            for product, factor in zip(self.products.values(), item.factor, strict=False)
        }
        sums = any(len(own) > 1 for own in found.values())
        terms = by_term(found) if sums else {key: own[0] for key, own in found.items() if own}
        table = self.parameter(
            text.replace("]", "t]", sums),
            {key: term.coefficient for key, term in terms.items()},
            lambda key: Figure("factor", key.title, f"factor of {key.product}"),
        )
        return self.by_choices(table, {key: term.powers for key, term in terms.items()})

    def coefficients(self, text: str, terms: Mapping[Key, Any], figure: Namer) -> IndexedSum:
        """Declare the coefficients of terms that `one_by_one` has made monomials in the choices."""
        own = {key: monomials(term.coefficient)[0] for key, term in terms.items()}
        table = self.parameter(text, {key: each.coefficient for key, each in own.items()}, figure)
        return self.by_choices(table, {key: each.powers for key, each in own.items()})

    def onward(self, variables: IndexedSum) -> IndexedSum:
        """Read a family of variables one stage further on."""
        family, after = self.declared[variables.symbol.name], self._next_stage
        keys = (key for key in family.entries if key.stage in after)
        entries = {key: family.entries[key._replace(stage=after[key.stage])] for key in keys}
        return IndexedSum.of(replace(family, entries=entries, onward=True))


def by_term(sums: Mapping[Key, Iterable[T]]) -> dict[Key, T]:
    """Give each term of each sum a key of its own."""
    terms = ((key, t, term) for key, own in sums.items() for t, term in enumerate(own, 1))
    return {key._replace(term=f"t{t}"): term for key, t, term in terms}


def one_by_one(terms: Iterable[Any]) -> list[Any]:
    """Split each term of a cost or a time into one for each term of its coefficient."""
    return [
        term._replace(coefficient=figure_of([each]))
        for term in terms
        for each in monomials(term.coefficient)
    ]


def _count(stage: Stage, place: int, name: str) -> Variable:
    if not stage.is_built:
        return Variable(1, 1, (1,), "count", stage=place)
    low, high = getattr(stage, name)
    limits = None, Figure("count", f"{stage.name}.{name}", "at most", high)
    return Variable(low, high, tuple(range(low, high + 1)), "count", stage=place, limits=limits)


def _gate(stage: Stage, place: int) -> Variable:
    low, high = int(bool(stage.tank and stage.tank.required)), int(bool(stage.tank))
    return Variable(low, high, tuple(range(low, high + 1)), "gate", stage=place)


def size_variable(item: Item, title: str, place: int, gate: int | None) -> Variable:
    return _limited(item.size, title, "size", item.unit)._replace(gate=gate, stage=place)


def _widened(size: Variable, owned: tuple[float, ...]) -> Variable:
    """Widen a size to take in the owned ones, with room to spare. `owned.py` keeps the limits."""
    low = owned[0] / 2 if owned[0] < size.low else size.low
    high = owned[-1] * 2 if owned[-1] > size.high else size.high
    marks = (*owned, *size.values, size.low, size.high)
    return size._replace(low=low, high=high, values=(), held=None, marks=marks)


def _limited(allowed: Limits, owner: str, noun: str, unit: str = "") -> Variable:
    """Make the variable of a "size", a "batch" or a choice's "value", with its limits named."""
    low, high, listed = allowed.low, allowed.high, allowed.catalogue
    ends = ("least", "greatest") if low < high or noun == "batch" else ("fixed", "fixed")
    least, greatest = (
        Figure("limit", owner, f"{end} {noun}", value, unit) if 0 < value < math.inf else None
        for end, value in zip(ends, (low, high), strict=True)
    )
    held = Figure("limit", owner, "its catalogue size" if noun == "size" else "its listed value")
    return Variable(low, high, listed, limits=(least, greatest), held=held if listed else None)
