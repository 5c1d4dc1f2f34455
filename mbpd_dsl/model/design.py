"""A design, in the user's names. Its fields are the keys of the result file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Choices = Mapping[str, float | Mapping[str, float]]
"""The value of each choice; for one that is made for each product, by the products that meet it."""


@dataclass(frozen=True)
class StageDesign:
    """The numbers of parallel units, and the size that is asked of each item in one unit.

    Where the plant owns equipment, `bought` has the number of each item to buy, and `reused` the
    sizes of the owned units that make up the rest. Both follow from the other fields. A stage that
    is not built has counts and sizes of 0, and no option.
    """

    out_of_phase: int
    in_phase: int
    sizes: Mapping[str, float]
    option: str | None = field(default=None, kw_only=True)
    bought: Mapping[str, int] | None = field(default=None, compare=False, kw_only=True)
    reused: Mapping[str, tuple[float, ...]] | None = field(
        default=None, compare=False, kw_only=True
    )

    @property
    def is_built(self) -> bool:
        return bool(self.out_of_phase or self.in_phase)


Stages = Mapping[str, StageDesign]
Tanks = Mapping[str, float]
"""The size of each tank that stands, by the stage that it follows."""


@dataclass(frozen=True)
class Campaign:
    """A product's hours, and its whole batch in kg at every stage, skipped ones too.

    With whole batches, `batches` is the number that leave the last stage in each campaign.
    """

    hours: float
    batch: Mapping[str, float]
    batches: int | None = None


@dataclass(frozen=True)
class Design:
    """A plant's equipment, and the batches and hours of each product in it.

    `cost` is the plant's capital charge on the `investment`, plus the `running_cost`. Those two
    follow from the rest, and are None in a design that does not state them. So is `reused_tanks`,
    which has the size of each owned tank that serves, where the plant owns equipment.
    """

    cost: float
    hours_used: float
    stages: Stages
    tanks: Tanks
    products: Mapping[str, Campaign]
    investment: float | None = field(default=None, compare=False, kw_only=True)
    running_cost: float | None = field(default=None, compare=False, kw_only=True)
    choices: Choices = field(default_factory=dict, kw_only=True)
    reused_tanks: Mapping[str, float] | None = field(default=None, compare=False, kw_only=True)

    @property
    def options(self) -> dict[str, str | None]:
        return {name: units.option for name, units in self.stages.items()}

    @property
    def structure(self) -> tuple[tuple[int | str, ...], ...]:
        """For each stage, its two counts, whether a tank follows it, and its option if any."""
        return tuple(
            (s.out_of_phase, s.in_phase, name in self.tanks, *([s.option] if s.option else []))
            for name, s in self.stages.items()
        )
