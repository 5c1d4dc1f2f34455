"""A batch changes only across a tank, by a limited ratio. The tank holds both, or the larger."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, Formula, Key
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    ratios: dict[Key, float] = {
        (s.name,): s.tank.max_ratio if s.tank else 1.0 for s in plant.stages[:-1]
    }
    max_ratio = m.table(
        "max_ratio",
        "j",
        "greatest ratio of the batches across the tank after a stage",
        ratios,
        lambda j: Figure("limit", f"tank after {j}", "max_ratio", ratios[j,]),
    )
    before, after, ratio = m.batch, m.next_batch, max_ratio**m.has_tank
    meaning = "A batch {} only across a tank, by its ratio at most."
    m.require("ratio_down", "ij", meaning.format("falls"), before <= ratio * after, links=True)
    m.require("ratio_up", "ij", meaning.format("rises"), after <= ratio * before, links=True)

    def room(holds: str, meaning: str) -> Formula:
        return m.has_tank * m.table(
            f"{holds}_factor",
            "ij",
            f"size of a tank that one kg needs, where it holds {meaning}",
            {
                (product.name, j): tank.factor[i]
                for (j,), tank in m.tanks.items()
                if tank.holds == holds
                for i, product in enumerate(plant.products)
            },
            lambda i, j: Figure("factor", f"tank after {j}", f"factor of {i}"),
        )

    both, each = room("sum", "both batches"), room("max", "the larger batch")
    for name, what, need in (
        ("holds_both", "the batches on both sides", both * (before + after)),
        ("holds_before", "the batch before it", each * before),
        ("holds_after", "the batch after it", each * after),
    ):
        m.require(name, "ij", f"A tank holds {what}.", need <= m.tank_size)
