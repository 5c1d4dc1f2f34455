"""Each vessel holds its share of the batch of each product that uses it, within its fill."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.rules.fills import least_fill, usable
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    factor = m.factors("factor[ijok]: size of a vessel that one kg of batch needs", m.items)
    load, room = factor * m.batch / m.in_phase, usable(m, m.size, m.items)
    m.require("vessel_holds[ijok]: A vessel holds its share of the batch.", m.built * load <= room)
    if plant.has_least_fill:
        if factor.monomial[0].base.index.endswith("t"):  # a sum cannot be the greater side
            stirred = {key: item for key, item in m.items.items() if item.fill.least}
            factor = m.factors("fill_factor[ijok]: factor of a vessel with a least fill", stirred)
        m.stirred_load = factor * m.batch / m.in_phase
        least = m.built * least_fill(m) * m.size
        m.require("fills[ijok]: A batch reaches the least fill.", least <= m.stirred_load)
