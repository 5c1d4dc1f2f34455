"""The code for the size and the cost of a vessel, a rate item or a tank."""

import math
from dataclasses import dataclass

from mbpd_dsl import python_text as python
from mbpd_dsl.model.plant import Item


@dataclass(frozen=True)
class ItemCode:
    """`size` names one unit's size. `factor` and `catalogue` name constants."""

    item: Item
    size: str
    factor: str
    catalogue: str

    @property
    def need(self) -> str:
        """The name of what all the units in phase must provide."""
        return f"{self.size}_need"

    @property
    def capped(self) -> bool:
        return self.item.size.high < math.inf

    @property
    def low(self) -> str:
        return python.number(self.item.size.low)

    @property
    def high(self) -> str:
        return python.number(self.item.size.high)

    @property
    def step(self) -> str:
        """The size past which the cost steps up; None where a catalogue has many."""
        return "None" if self.item.size.catalogue else self.high

    @property
    def cost(self) -> list[str]:
        return [python.number(c) + python.raised(self.size, a) for c, a in self.item.cost]

    def limited(self, size: str) -> str:
        """The least allowed size that is at least `size`."""
        limits = self.item.size
        if limits.catalogue:
            return f"round_up({size}, {self.catalogue})"
        return clipped(size, limits.low, limits.high)


def clipped(value: str, low: float, high: float) -> str:
    if low > 0:
        value = f"np.maximum({value}, {python.number(low)})"
    return value if math.isinf(high) else f"np.minimum({value}, {python.number(high)})"
