"""The code for the size and the cost of a vessel, a rate item or a tank."""

import math

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Function
from mbpd_dsl.model.decisions import Monomial, figure_of, monomials
from mbpd_dsl.model.plant import Item


class ItemCode:
    """`size` names one unit's size, and `need` what all the units in phase must provide.

    `factor`, `catalogue`, `least` and `owned` are the code for its figures. `step` is the size past
    which the cost steps up. `floor` is the code for a size that the genes ask for at least, if
    they do, and `filled` for the size that batches must fill. `functions` are those that its
    `cost` calls. `reach` is its greatest size, new or owned.
    """

    def __init__(self, item: Item, size: str, factor: str, catalogue: str, least: str) -> None:
        self.item, self.size, self.need = item, size, f"{size}_need"
        self.factor, self.catalogue, self.least = factor, catalogue, least
        self.low, self.high = python.number(item.size.low), python.number(item.size.high)
        self.capped = item.size.high < math.inf
        self.step = "None" if item.size.catalogue else self.high
        self.floor, self.functions = "", list[Function]()
        self.cost: list[str] = []
        self.owned, self.filled = "", size
        self.reach = python.number(max((item.size.high, *item.owned)))
        if item.owned and not item.size.catalogue:
            self.step = f"({', '.join(map(python.number, sorted({*item.owned, item.size.high})))},)"

    def at_least(self, floor: str) -> None:
        self.floor = f"np.maximum({self.floor}, {floor})" if self.floor else floor

    def tried(self, size: str) -> str:
        """The least size, new or owned, that is at least `size`."""
        limits, owned = self.item.size, self.item.owned
        if not owned:
            return self.limited(size)
        if limits.catalogue:
            return f"round_up({size}, np.union1d({self.catalogue}, {self.owned}))"
        return clipped(size, min(limits.low, owned[0]), max(limits.high, owned[-1]))

    def limited(self, size: str) -> str:
        """The least allowed size that is at least `size`."""
        if self.item.size.catalogue:
            return f"round_up({size}, {self.catalogue})"
        return clipped(size, self.item.size.low, self.item.size.high)

    def chosen(self, need: str) -> str:
        """The size to buy."""
        return self.limited(self.wanted(need))

    def wanted(self, need: str) -> str:
        return f"np.maximum({need}, {self.floor})" if self.floor else need

    def over(self, limit: str) -> str:
        """By how much its need passes a limit, which an owned size need not keep."""
        return f"{self.size}_is_new * " * bool(self.owned) + f"over({self.need}, {limit})"


def room_for_one_kg(item: Item) -> list[float]:
    """For each product: the factor, over the greatest fill."""
    terms, share = (monomials(factor) for factor in item.factor), item.fill.greatest
    return [figure_of([Monomial(c / share, powers) for c, powers in own]) for own in terms]


def kg_at_least_fill(item: Item) -> list[float]:
    """For each product: the batch for each unit of size."""
    least = item.fill.least
    terms = (monomials(factor) for factor in item.factor)
    inverse = [[Monomial(least / c, tuple((n, -p) for n, p in own)) for c, own in t] for t in terms]
    return [figure_of(own) for own in inverse]


def clipped(value: str, low: float, high: float) -> str:
    if low > 0:
        value = f"np.maximum({value}, {python.number(low)})"
    return value if math.isinf(high) else f"np.minimum({value}, {python.number(high)})"
