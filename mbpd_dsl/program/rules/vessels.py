"""Each vessel holds its share of the batch of each product that uses it, within its fill."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import IndexedSum
from mbpd_dsl.program.rules.fills import least_fill, usable
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    load, room = m.built * m.shared(_factor) * m.batch / m.in_phase, usable(m, m.size, m.items)
    text = "vessel_holds[ijok]: A vessel holds its share of the batch."
    m.require(text, load <= room, use="size_use")
    m.quantity("load[ijok]: what one vessel holds", load)
    m.quantity("fill[ijok]: share of a vessel's size that a batch takes", load / m.size)
    if plant.has_least_fill:
        least = m.built * least_fill(m) * m.size
        m.require("fills[ijok]: A batch reaches the least fill.", least <= m.shared(filling_load))


def _factor(m: Model) -> IndexedSum:
    return m.factors("factor[ijok]: size of a vessel that one kg of batch needs", m.items)


def filling_load(m: Model) -> IndexedSum:
    """Declare what one vessel with a least fill holds. As a greater side, it cannot be a sum."""
    if "t" in (factor := m.shared(_factor)).monomial[0].base.index:
        vessels = {key: item for key, item in m.items.items() if item.fill.least}
        factor = m.factors("fill_factor[ijok]: factor of a vessel with a least fill", vessels)
    return factor * m.batch / m.in_phase
