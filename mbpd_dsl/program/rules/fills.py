"""The share of a vessel or a tank that a batch may take."""

from collections.abc import Mapping

from mbpd_dsl.model.plant import Item
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.variables import Model

LEAST_FILL, GREATEST_FILL = "least fill", "greatest fill"


def usable(m: Model, size: IndexedSum, items: Mapping[Key, Item]) -> IndexedSum:
    """Multiply a size by its greatest fill, unless all of the items may be full."""
    shares = {key: item.fill.greatest for key, item in items.items()}
    if all(share == 1 for share in shares.values()):
        return size
    name, index = size.symbol.name, size.symbol.index
    text = f"usable_{name}[{index}]: greatest fill, as a share of the {name.replace('_', ' ')}"
    return _table(m, text, shares, GREATEST_FILL) * size


def least_fill(m: Model) -> IndexedSum:
    shares = {key: item.fill.least for key, item in m.items.items()}
    return _table(m, "least_fill[jok]: least fill, as a share of the size", shares, LEAST_FILL)


def _table(m: Model, text: str, shares: Mapping[Key, float], what: str) -> IndexedSum:
    def figure(key: Key) -> Figure | None:
        is_limit = shares[key] < 1 or what == LEAST_FILL
        return Figure("limit", key.title, what, 100 * shares[key], "%") if is_limit else None

    return m.parameter(text, shares, figure)
