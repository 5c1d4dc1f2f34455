"""The code for the size and the cost of a vessel, a rate item or a tank."""

import math

from mbpd_dsl import python_text as python
from mbpd_dsl.compiler.code import Function
from mbpd_dsl.model.plant import Item


class ItemCode:
    """`size` names one unit's size, and `need` what all the units in phase must provide.

    `factor`, `catalogue` and `least` name constants. `step` is the size past which the cost steps
    up. `floor` is the code for a size that the genes ask for at least, if they do.
    `functions` are those that its `cost` calls.
    """

    def __init__(self, item: Item, size: str, factor: str, catalogue: str, least: str) -> None:
        self.item, self.size, self.need = item, size, f"{size}_need"
        self.factor, self.catalogue, self.least = factor, catalogue, least
        self.low, self.high = python.number(item.size.low), python.number(item.size.high)
        self.capped = item.size.high < math.inf
        self.step = "None" if item.size.catalogue else self.high
        self.floor, self.functions = "", list[Function]()
        self.cost = [python.number(c) + python.raised(size, power) for c, power in item.cost]

    def limited(self, size: str) -> str:
        """The least allowed size that is at least `size`."""
        if self.item.size.catalogue:
            return f"round_up({size}, {self.catalogue})"
        return clipped(size, self.item.size.low, self.item.size.high)

    def chosen(self, need: str) -> str:
        """The size to buy."""
        return self.limited(f"np.maximum({need}, {self.floor})" if self.floor else need)


def room_for_one_kg(item: Item) -> list[float]:
    """For each product: the factor, over the greatest fill."""
    return [factor / item.fill.greatest for factor in item.factor]


def clipped(value: str, low: float, high: float) -> str:
    if low > 0:
        value = f"np.maximum({value}, {python.number(low)})"
    return value if math.isinf(high) else f"np.minimum({value}, {python.number(high)})"
