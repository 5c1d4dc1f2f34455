"""Each vessel holds its share of the batch of each product that uses it, within its fill."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.rules.fills import least_fill, usable
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    factor = m.table(
        "factor[ijk]: size of a vessel that one kg of batch needs",
        {
            (product.name, stage.name, vessel.name): vessel.factor[i]
            for stage in plant.stages
            for vessel in stage.vessels
            for i, product in enumerate(plant.products)
        },
        lambda i, j, k: Figure("factor", f"{j}.{k}", f"factor of {i}"),
    )
    load, room = factor * m.batch / m.in_phase, usable(m, m.size, m.items, "{}.{}")
    m.require("vessel_holds[ijk]: A vessel holds its share of the batch.", load <= room)
    if plant.has_least_fill:
        m.require("fills[ijk]: A batch reaches the least fill.", least_fill(m) * m.size <= load)
