"""What all the readers of a plant's blocks share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from mbpd_dsl.language.keys import Keys
from mbpd_dsl.language.settings.lost_units import Units, UnitUse
from mbpd_dsl.language.source import Faults, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.values import Values

T = TypeVar("T")


@dataclass
class Reader:
    """It notes the header of each part of the plant in `places`, and in `uses` each unit's use."""

    values: Values
    faults: Faults
    products: list[str]
    overrides: Mapping[s.Block, dict[str, s.Node]]
    places: dict[int, Span] = field(default_factory=dict)
    uses: list[UnitUse] = field(default_factory=list)

    def keys(self, block: s.Block, inherited: dict[str, s.Node] | None = None) -> Keys:
        return Keys(block, self.faults, self.overrides.get(block, {}), inherited)

    def placed(self, block: s.Block, part: T) -> T:
        self.places[id(part)] = block.span
        return part

    def measure(
        self,
        node: s.Node,
        reader: Callable[..., T],
        unit: Units,
        what: str,
        name: str | None = None,
    ) -> T:
        """Read a value that takes a unit, as `Values` does. `name` is its product's."""
        self.uses.append(UnitUse(reader, node, unit, what, [name]))
        return reader(self.values, node, unit, what, name)

    def measure_each(
        self, node: s.Node, reader: Callable[..., T], unit: Units, what: str, used: list[str]
    ) -> tuple[Any, ...]:
        """The same for each product. One that is not `used` takes no time, no room and no money."""
        self.uses.append(UnitUse(reader, node, unit, what, used))
        found = self.values.each_product(partial(reader, self.values, node, unit, what), used)
        unused = () if reader in (Values.time, Values.batch_cost) else 0.0
        return tuple(found.get(p, unused) for p in self.products)
