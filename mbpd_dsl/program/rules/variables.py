"""What a design decides, within the limits that the plant declares."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from mbpd_dsl.model.decisions import Powers, figure_of, monomials
from mbpd_dsl.model.plant import Item, Limits, Plant, Product, Stage
from mbpd_dsl.program.algebra import ONE, Figure, IndexedSum, Key, Namer
from mbpd_dsl.program.draft import Draft
from mbpd_dsl.program.form import Variable


class Model(Draft):
    """`variants`, `items` and `tanks` have the plant's, by the keys of `built`, `size` and
    `tank_size`. Without options, no key has one and `built` is 1. With any, a stage that has none
    has the option "". `common` names the choices that are made once for the whole plant.
    """

    def __init__(self, plant: Plant) -> None:
        super().__init__(unused="" if plant.has_options else "o")
        self.products = [product.name for product in plant.products]
        place = {stage.name: j for j, stage in enumerate(plant.stages)}
        self.variants: dict[Any, Stage] = {
            (v.name, v.option or "")[: 1 + plant.has_options]: v for v in plant.variants
        }
        self.items = {(*key, k.name): k for key, v in self.variants.items() for k in v.items}
        self.tanks = {(s.name,): s.tank for s in plant.stages if s.tank}
        self._decisions(plant, place)
        stages = {(stage.name,): (stage, j) for j, stage in enumerate(plant.stages)}
        counts = {key: _count(*own, "out_of_phase") for key, own in stages.items()}
        self.out_of_phase = self.unknowns("out_of_phase[j]: units out of phase", counts)
        counts = {key: _count(*own, "in_phase") for key, own in stages.items()}
        self.in_phase = self.unknowns("in_phase[j]: units in phase", counts)
        gate = self.declared["built"].entries if plant.has_options else {}
        sizes = {
            key: self._size(key, item, self.variants[key[:-1]], place[key[0]], gate.get(key[:-1]))
            for key, item in self.items.items()
        }
        self.size = self.unknowns("size[jok]: size of an item in one unit", sizes)
        gates = {key: _gate(*own) for key, own in list(stages.items())[:-1]}
        self.has_tank = self.unknowns("has_tank[j]: whether a tank follows the stage", gates)
        gate = self.declared["has_tank"].entries
        rooms = {key: self._size(key, k, *stages[key], gate[key]) for key, k in self.tanks.items()}
        self.tank_size = self.unknowns("tank_size[j]: size of the tank after the stage", rooms)
        limits = {product.name: _batch(product) for product in plant.products}
        batches = {(i, j): limits[i] for i in limits for j in place}
        self.batch = self.unknowns("batch[ij]: whole batch, in kg", batches)
        self._next_stage = dict(pairwise(place))
        self.next_batch = self.onward(self.batch)
        paces = {(i,): Variable(follows=True) for i in limits}
        self.pace = self.unknowns("pace[i]: hours that one kg takes", paces)
        self.demand = self.parameter(
            "demand[i]: mass to make, in kg",
            {(product.name,): product.demand for product in plant.products},
            lambda i: Figure("demand", i, "demand"),
        )
        self.time = IndexedSum()
        """For one batch, by product and stage; `times` writes it."""
        self.stirred_load = IndexedSum()
        """What one vessel with a least fill holds; `vessels` writes it."""

    def _decisions(self, plant: Plant, place: Mapping[str, int]) -> None:
        self.common = {c.name: c.limits[0] for c in plant.choices if not c.for_each}
        common = {(c,): _choice(c, limits) for c, limits in self.common.items()}
        own = {
            (i, choice.name): _choice(f"{choice.name} of {i}", limits)
            for choice in plant.choices
            for i, limits in zip(self.products, choice.limits, strict=False)
            if choice.for_each and i in (choice.met_by or self.products)
        }
        self.choice = self.own_choice = self.built = ONE
        if common:
            self.choice = self.unknowns("choice[c]: value of a choice", common)
        if own:
            self.own_choice = self.unknowns("own_choice[ic]: value of a product's own choice", own)
        if plant.has_options:
            sole = {s.name: len(s.variants) == 1 for s in plant.stages}
            gates = {
                (j, o): Variable(sole[j], 1, (1,) if sole[j] else (0, 1), "gate", stage=place[j])
                for j, o in self.variants
            }
            self.built = self.unknowns("built[jo]: whether an option is built", gates)

    def _size(self, key: Key, item: Item, stage: Stage, place: int, gate: int | None) -> Variable:
        # A rate item does not follow: a larger one is faster.
        follows = bool(item.factor) and not stage.larger_may_be_cheaper(item)
        size = size_variable(item, self.title(key), place, gate)._replace(follows=follows)
        return _widened(size, item.owned) if item.owned else size

    @staticmethod
    def title(key: Key) -> str:
        """Of a tank, or of what belongs to a variant, by its key."""
        if len(key) == 1:
            return f"tank after {key[0]}"
        return f"{key[0]}.{key[-1]}" + (f" ({key[1]})" if len(key) > 2 and key[1] else "")

    def by_choices(self, table: IndexedSum, powers: Mapping[Any, Powers]) -> IndexedSum:
        """A table of coefficients, times the choices' powers at each of its keys."""
        name, index = table.symbol.name, table.symbol.index
        every = {(*key, named.name): p for key, own in powers.items() for named, p in own}
        for base, is_common in ((self.choice, True), (self.own_choice, False)):
            if entries := {k: p for k, p in every.items() if (k[-1] in self.common) == is_common}:
                text = f"{name}_by_{base.symbol.name}[{index}c]: power of a choice in {name}"
                table *= base ** self.powers(text, entries)
        return table

    def factors(self, text: str, items: Mapping[Any, Item]) -> IndexedSum:
        """By product and item; and by term too, if some factor is a sum."""
        found = {
            (i, *key): monomials(factor)
            for key, item in items.items()
            for i, factor in zip(self.products, item.factor, strict=False)
        }
        sums = any(len(own) > 1 for own in found.values())
        terms = {
            (*key, f"t{t}")[: len(key) + sums]: term
            for key, own in found.items()
            for t, term in enumerate(own, 1)
        }
        table = self.parameter(
            text.replace("]", "t]", sums),
            {key: term.coefficient for key, term in terms.items()},
            lambda i, *key: Figure("factor", self.title(key[: len(key) - sums]), f"factor of {i}"),
        )
        return self.by_choices(table, {key: term.powers for key, term in terms.items()})

    def coefficients(self, text: str, terms: Mapping[Any, Any], figure: Namer) -> IndexedSum:
        """Those of some terms, each of which is a monomial in the choices: see `one_by_one`."""
        own = {key: monomials(term.coefficient)[0] for key, term in terms.items()}
        table = self.parameter(text, {key: each.coefficient for key, each in own.items()}, figure)
        return self.by_choices(table, {key: each.powers for key, each in own.items()})

    def onward(self, variables: IndexedSum) -> IndexedSum:
        """A family whose index ends with the stage, read one stage further on."""
        family, after = self.declared[variables.symbol.name], self._next_stage
        keys = (key for key in family.entries if key[-1] in after)
        entries = {key: family.entries[*key[:-1], after[key[-1]]] for key in keys}
        return IndexedSum.of(replace(family, entries=entries, following=True))


def one_by_one(terms: Iterable[Any]) -> list[Any]:
    """Terms of a cost or a time, each split into one for each term of its coefficient."""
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
    low, high, catalogue = item.size.low, item.size.high, item.size.catalogue
    ends = ("least size", "greatest size") if low < high else ("fixed size",) * 2
    limits = _limit(title, ends[0], low, item.unit), _limit(title, ends[1], high, item.unit)
    held = Figure("limit", title, "its catalogue size") if catalogue else None
    return Variable(low, high, catalogue, gate=gate, stage=place, limits=limits, held=held)


def _widened(size: Variable, owned: tuple[float, ...]) -> Variable:
    """To take in the owned sizes, with room to spare: `owned.py` then keeps the limits."""
    low = owned[0] / 2 if owned[0] < size.low else size.low
    high = owned[-1] * 2 if owned[-1] > size.high else size.high
    marks = (*owned, *size.values, size.low, size.high)
    return size._replace(low=low, high=high, values=(), held=None, marks=marks)


def _choice(title: str, allowed: Limits) -> Variable:
    low, high, listed = allowed.low, allowed.high, allowed.catalogue
    ends = ("least value", "greatest value") if low < high else ("fixed value",) * 2
    limits = _limit(title, ends[0], low, ""), _limit(title, ends[1], high, "")
    held = Figure("limit", title, "its listed value") if listed else None
    return Variable(low, high, listed, limits=limits, held=held)


def _batch(product: Product) -> Variable:
    name, low, high = product.name, product.batch.low, product.batch.high
    limits = _limit(name, "least batch", low, "kg"), _limit(name, "greatest batch", high, "kg")
    return Variable(low, high, limits=limits)


def _limit(owner: str, what: str, value: float, unit: str) -> Figure | None:
    return Figure("limit", owner, what, value, unit) if 0 < value < math.inf else None
