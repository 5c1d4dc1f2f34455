"""A revamp's equipment: what it keeps of the plant's own, what it buys, and what stands idle."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import supply
from mbpd_dsl.common.text import some
from mbpd_dsl.model.plant import Item, Stage
from mbpd_dsl.reports.render.table import Cell, Column, Table, show

KEPT_BOUGHT_IDLE = "Kept, bought and idle"
Use = Literal["kept", "bought", "idle"]


class Lot(NamedTuple):
    """The units of one item that have the same use and the same real size.

    `item` is None for the tank after the stage. `option` is None unless the stage has any.
    """

    stage: str
    option: str | None
    item: str | None
    use: Use
    units: int
    size: float
    unit: str
    investment: float = 0.0

    @property
    def title(self) -> str:
        if self.item is None:
            return f"tank after {self.stage}"
        return self.stage + f" ({self.option})" * bool(self.option) + f".{self.item}"

    @property
    def size_text(self) -> str:
        return f"{show(self.size)} {self.unit}"


def lots(evaluated: EvaluatedDesign) -> list[Lot]:
    """List a revamp's lots in the order of the line. Any other plant has none."""
    plant, found = evaluated.plant, list[Lot]()
    prices = evaluated.sums("investment", "stage", "item")
    pairs = zip(plant.stages, evaluated.built.stages, strict=True)
    for offered, stage in pairs if plant.is_revamp else ():
        for item in stage.items:
            found += _in_line(evaluated, stage, item, prices[stage.name, item.name])
        found += _not_built(offered, stage)
        if stage.tank:
            found += _in_line(evaluated, stage, stage.tank, prices[stage.name, None])
    return found


def _in_line(evaluated: EvaluatedDesign, stage: Stage, item: Item, price: float) -> Iterator[Lot]:
    design, (bought, reused, idle) = evaluated.design, supply(evaluated, stage, item)
    is_tank = item is stage.tank
    lot = Lot(stage.name, stage.option, None if is_tank else item.name, "kept", 0, 0.0, item.unit)
    yield from _by_size(lot, reused)
    if bought:
        size = (design.tanks if is_tank else design.stages[stage.name].sizes)[item.name]
        if price or size:
            yield lot._replace(use="bought", units=bought, size=size, investment=price)
    yield from _by_size(lot._replace(use="idle"), idle)


def _not_built(offered: Stage, built: Stage) -> Iterator[Lot]:
    """List what is owned in the options that are not taken, or in a stage that is not built.

    An item that stands outside the options is in each of them, and is owned only once.
    """
    seen = [(k, k.line) for k in offered.variant(built.option).items] if built.is_built else []
    for other in offered.variants:
        for item in [item for item in other.items if (item, item.line) not in seen]:
            seen += [(item, item.line)] * (not built.is_built)
            lot = Lot(offered.name, other.option, item.name, "idle", 0, 0.0, item.unit)
            yield from _by_size(lot, item.owned)


def _by_size(lot: Lot, sizes: Iterable[float]) -> Iterator[Lot]:
    return (lot._replace(units=units, size=size) for size, units in Counter(sizes).items())


def count(found: Iterable[Lot], use: Use) -> int:
    return sum(lot.units for lot in found if lot.use == use)


def revamp_summary(found: Sequence[Lot]) -> Iterator[str]:
    if found:
        kept, bought, idle = count(found, "kept"), count(found, "bought"), count(found, "idle")
        yield (
            f"Of {some(kept + idle, 'owned unit')} it keeps {kept or 'none'} and leaves "
            f"{idle or 'none'} idle. It buys {some(bought, 'unit') if bought else 'nothing'}."
        )


def revamp_table(found: Iterable[Lot], price: Column) -> Table:
    rows: list[list[Cell]] = [
        [lot.title, lot.use, lot.units, lot.size, lot.unit, lot.investment or None] for lot in found
    ]
    note = "Each unit has its real size here. Only what is bought is paid for."
    columns = "Item", "Use", Column("Units"), Column("Size"), "Unit", price
    return Table(KEPT_BOUGHT_IDLE, columns, rows, note)
