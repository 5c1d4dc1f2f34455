"""A batch changes only across a tank, by a limited ratio. The tank holds both, or the larger."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.fills import usable
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    ratios = {Key(stage=s.name): s.tank.max_ratio if s.tank else 1.0 for s in plant.stages[:-1]}
    max_ratio = m.parameter(
        "max_ratio[j]: greatest ratio of the batches across the tank after a stage",
        ratios,
        lambda key: Figure("limit", key.title, "max_ratio", ratios[key]),
    )
    before, after, ratio = m.batch, m.next_batch, max_ratio**m.has_tank
    meaning = "only across a tank, by its ratio at most."
    m.require(f"ratio_down[ij]: A batch falls {meaning}", before <= ratio * after, links=True)
    m.require(f"ratio_up[ij]: A batch rises {meaning}", after <= ratio * before, links=True)

    def room(holds: str, meaning: str) -> IndexedSum:
        return m.has_tank * m.factors(
            f"{holds}_factor[ij]: size of a tank that one kg needs, where it holds {meaning}",
            {key: tank for key, tank in m.tanks.items() if tank.holds == holds},
        )

    both, each = room("sum", "both batches"), room("max", "the larger batch")
    size = usable(m, m.tank_size, m.tanks)
    for text, held in (
        ("holds_both[ij]: A tank holds both batches.", both * (before + after)),
        ("holds_before[ij]: A tank holds the batch before it.", each * before),
        ("holds_after[ij]: A tank holds the batch after it.", each * after),
    ):
        m.require(text, held <= size, use="tank_use")
