"""Reads what things cost: an item's price, a `batch_cost`, and the plant's `capital_charge`."""

from dataclasses import replace

from mbpd_dsl.language.formulas.shares import in_percent
from mbpd_dsl.language.keys import Keys
from mbpd_dsl.language.reader import Reader
from mbpd_dsl.language.source import Fault, Faults, NotPosynomial
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import MONEY, Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import BatchCost, CostTerm, Item


class Pricing:
    """Gives one item its price. `size` has the unit of V or R.

    `unit` is None where the item's sizes could not be read.
    """

    def __init__(self, keys: Keys, reader: Reader, size: dict[str, Unit], title: str) -> None:
        self._keys, self._size, self._title = keys, size, title
        self._values, self._measure = reader.values, reader.measure

    def priced(self, item: Item, unit: Unit | None) -> Item:
        item = self._keys.read("cost", item, self._cost, item, unit)
        return self._keys.read("cost_curve", item, self._curve, item, unit)

    def _cost(self, node: s.Node, item: Item, unit: Unit | None) -> Item:
        what = f"the cost of {self._title}"
        try:
            if isinstance(self._values.scope.value(node), tuple):
                return self._listed(node, item, unit, what) if unit else item
            return replace(item, cost=self._measure(node, Values.cost, self._size, what))
        except NotPosynomial as fault:
            fault.hint += "; for any formula that rises with the size, write `cost_curve`"
            raise

    def _listed(self, node: s.Node, item: Item, unit: Unit, what: str) -> Item:
        prices = self._measure(node, Values.listed, MONEY, what)
        given = self._keys.values.get("size")
        sizes = self._values.listed(given, unit, "a size") if given else []
        if not sizes:
            hint = "give the size of each price, in the same order, as in `size = [400, 630]`"
            raise Fault(node.span, f"{what} is a list, and its `size` is no catalogue", hint)
        if len(prices) != len(sizes):
            message = f"{what} has {len(prices)} price(s) for {len(sizes)} size(s)"
            hint = "give one for each size, in the same order; write 21_000, not 21,000"
            raise Fault(node.span, message, hint)
        by_size: dict[float, float] = {}
        for size, price in zip(sizes, prices, strict=True):
            if not price:
                message = f"{what} must be above 0, and is 0 at {size:g} {unit.name}"
                raise Fault(node.span, message, "leave out a size that has no price")
            if by_size.setdefault(size, price) != price:
                raise Fault(
                    node.span, f"{what} has two prices for {size:g} {unit.name}", "keep one"
                )
        if len(by_size) == 1:
            return replace(item, cost=(CostTerm(prices[0], 0.0),))
        return replace(item, prices=tuple(by_size[size] for size in item.size.catalogue))

    def _curve(self, node: s.Node, item: Item, unit: Unit | None) -> Item:
        from mbpd_dsl.language.cost_curves import check_curve, read_curve  # it needs numpy

        if "cost" in self._keys.values:
            hint = "keep one; a curve may be a sum, so it can take in the other"
            raise Fault(node.span, f"{self._title} has both a `cost` and a `cost_curve`", hint)
        what = f"the cost curve of {self._title}"
        curve = self._measure(node, read_curve, self._size, what)
        if unit:
            check_curve(node, curve, item.size, unit.name, what)
        return replace(item, curve=curve)


def read_batch_cost(
    node: s.Node, reader: Reader, size: dict[str, Unit], title: str, users: list[str]
) -> BatchCost:
    """`size` has the unit of V or R, if there is such an item. Only its `users` pay."""
    terms = reader.measure_each(node, Values.batch_cost, size, f"the batch cost of {title}", users)
    return terms if any(terms) else ()


def read_capital_charge(node: s.Node, values: Values, faults: Faults) -> float:
    charge = values.ratio(node, "the capital charge")
    if not charge:
        hint = "it is the share of the investment that counts in one horizon, as in `20 %`"
        raise Fault(node.span, "the capital charge must be above 0", hint)
    if charge > 1:
        hint = f"that counts the investment more than once; if `{charge:.12g} %` is meant, write it"
        faults.warn(node.span, f"the capital charge is read as {in_percent(charge)}", hint)
    return charge
