"""A design, in the user's names. Its fields are the keys of the result file."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class StageDesign:
    """The numbers of parallel units, and the size of each item in one unit."""

    out_of_phase: int
    in_phase: int
    sizes: Mapping[str, float]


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
    """`tanks` has the sizes of the installed tanks, by the stage that each follows.

    `cost` is the plant's capital charge on the `investment`, plus the `running_cost`. Those two
    follow from the rest, and are None in a design that does not state them.
    """

    cost: float
    hours_used: float
    stages: Mapping[str, StageDesign]
    tanks: Mapping[str, float]
    products: Mapping[str, Campaign]
    investment: float | None = field(default=None, compare=False, kw_only=True)
    running_cost: float | None = field(default=None, compare=False, kw_only=True)

    @property
    def structure(self) -> tuple[tuple[int, int, bool], ...]:
        """For each stage, its two counts and whether a tank follows it."""
        pairs = self.stages.items()
        return tuple((s.out_of_phase, s.in_phase, name in self.tanks) for name, s in pairs)
