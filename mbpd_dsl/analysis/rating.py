"""How well given equipment meets a plant's demand."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from mbpd_dsl.analysis.batches import best_batches
from mbpd_dsl.errors import InputError
from mbpd_dsl.model import json_form
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.operation import Stages, Tanks, assemble, equipment_cost, hours_needed
from mbpd_dsl.model.performance import performance
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import FORMAT, SizeUnits


@dataclass(frozen=True)
class Rating:
    """`design` runs each product at its fastest, and is None where some product cannot pass.

    `problems` has each rule that the equipment breaks, the horizon's among them.
    """

    plant: Plant
    cost: float
    design: Design | None
    problems: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.problems

    @property
    def hours_needed(self) -> float:
        return hours_needed(self.plant, self.design) if self.design else math.inf

    @property
    def spare_capacity(self) -> float:
        """The fraction by which every demand could grow; negative for a shortfall."""
        return self.plant.horizon / self.hours_needed - 1 if self.hours_needed else math.inf

    def to_json(self) -> str:
        """The keys of a result file, with the rating's own."""
        plant, design = self.plant, self.design
        data = {
            "format": FORMAT,
            "plant": plant.name,
            "method": "evaluate",
            "status": "feasible" if self.feasible else "infeasible",
            "problems": self.problems,
            "cost": self.cost,
            "lower_bound": None,
            "hours_used": design.hours_used if design else None,
            "spare_hours": plant.horizon - self.hours_needed,
            "spare_capacity": self.spare_capacity,
            **(asdict(design) if design else {}),
            "performance": asdict(performance(plant, design)) if design else {},
            "currency": plant.currency,
            "units": asdict(SizeUnits.of(plant)),
            "warnings": [*map(str, plant.warnings), *self.warnings],
            "overrides": dict(plant.origin.overrides),
            "fingerprint": plant.fingerprint,
        }
        return json_form.dumps(data) + "\n"


def rate(plant: Plant, stages: Stages, tanks: Tanks, warnings: Sequence[str] = ()) -> Rating:
    try:
        cost = equipment_cost(plant, stages, tanks)
    except OverflowError:
        raise InputError("the equipment's sizes are too large to price") from None
    found = {i: best_batches(plant, stages, tanks, i) for i in range(len(plant.products))}
    blocked = tuple(
        f"no batch of {plant.products[i].name} can pass: its least batch does not fit, "
        "or a vessel, rate item or tank that it needs has size 0 (leave out an absent tank)"
        for i, batches in found.items()
        if batches is None
    )
    if blocked:
        return Rating(plant, cost, None, blocked, tuple(warnings))
    design = assemble(plant, stages, tanks, {i: batches for i, batches in found.items() if batches})
    return Rating(plant, cost, design, tuple(check_design(plant, design)), tuple(warnings))
