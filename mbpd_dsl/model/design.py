"""A design, in the user's names. Its fields are the keys of the result file."""

from collections.abc import Mapping
from dataclasses import dataclass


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
    """`tanks` has the sizes of the installed tanks, by the stage that each follows."""

    cost: float
    hours_used: float
    stages: Mapping[str, StageDesign]
    tanks: Mapping[str, float]
    products: Mapping[str, Campaign]

    @property
    def structure(self) -> tuple[tuple[int, int, bool], ...]:
        """For each stage, its two counts and whether a tank follows it."""
        pairs = self.stages.items()
        return tuple((s.out_of_phase, s.in_phase, name in self.tanks) for name, s in pairs)
