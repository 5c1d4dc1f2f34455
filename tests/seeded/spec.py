"""A plant as plain data, which shares nothing with `mbpd_dsl`.

A formula is a list of terms. A range is a tuple of its two ends; a catalogue is a list.
"""

import math
from dataclasses import dataclass, field

ANY = (0, math.inf)


def rounded(number, figures=3):
    return float(f"{number:.{figures}g}")


@dataclass(frozen=True)
class Term:
    """A number or a table by product, times powers of `B`, `V`, `R`, choices and `STAGE.NAME`s."""

    scale: float | dict[str, float]
    powers: dict[str, float] = field(default_factory=dict)

    def scale_for(self, product):
        return self.scale.get(product, 0) if isinstance(self.scale, dict) else self.scale

    def times(self, number=1, **powers):
        """Multiply by a number or a table, to three figures, and set these powers."""
        other = Term(number)
        names = next((x for x in (self.scale, number) if isinstance(x, dict)), [None])
        scales = {p: rounded(self.scale_for(p) * other.scale_for(p)) for p in names}
        return Term(scales.get(None, scales), self.powers | powers)


@dataclass
class Product:
    name: str
    demand: float
    demand_sd: float = 0
    batch: tuple = ANY
    campaigns: int = 1
    changeover: float | None = None


@dataclass
class Choice:
    """A choice for each product may have a table of `values`."""

    name: str
    values: tuple | list | dict
    for_each_product: bool = False


@dataclass
class Item:
    """A "vessel", a "rate" item or a "tank".

    `prices`, for a catalogue, replace `cost`. So does a `curve`, the text of a formula in its size.
    """

    kind: str
    name: str
    cost: list[Term]
    size: tuple | list = ANY
    factor: list[Term] = field(default_factory=list)
    fill: tuple = (0, 1)
    batch_cost: list[Term] = field(default_factory=list)
    prices: list[float] = field(default_factory=list)
    curve: str = ""
    owned: list[float] = field(default_factory=list)

    @property
    def letter(self):
        return "R" if self.kind == "rate" else "V"


@dataclass
class Option:
    """A key that is None is left to the stage."""

    name: str
    items: list[Item] = field(default_factory=list)
    time: list[Term] | None = None
    batch_cost: list[Term] | None = None
    out_of_phase: tuple | None = None
    in_phase: tuple | None = None


@dataclass
class Stage:
    """Its own items and keys are those that stand outside its options."""

    name: str
    items: list[Item] = field(default_factory=list)
    time: list[Term] | None = None
    batch_cost: list[Term] | None = None
    out_of_phase: tuple = (1, 1)
    in_phase: tuple = (1, 1)
    skip: list[str] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)

    @property
    def builds(self):
        """Each way to build it, as an option with all its keys. A lone one has no name."""
        keys = "time", "batch_cost", "out_of_phase", "in_phase"
        return [
            Option(
                option.name,
                self.items + option.items,
                *(getattr(self if getattr(option, k) is None else option, k) for k in keys),
            )
            for option in self.options or [Option(None)]
        ]


@dataclass
class Tank:
    after: str
    item: Item
    max_ratio: float = 10
    holds: str = "sum"
    required: bool = False


@dataclass
class Requirement:
    left: list[Term]
    relation: str
    right: list[Term]


@dataclass
class Spec:
    name: str
    products: list[Product]
    stages: list[Stage] = field(default_factory=list)
    tanks: list[Tank] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    horizon: float = 6000
    service_level: float = 0.5
    whole: bool = False
    changeover: float = 0
    capital_charge: float = 1
    hourly_cost: float = 0
    max_tanks: int | None = None

    @property
    def parts(self):
        """Every stage and every option."""
        return [part for stage in self.stages for part in (stage, *stage.options)]

    @property
    def items(self):
        """Every item of a stage, of an option or of a tank."""
        return [item for part in self.parts for item in part.items] + [t.item for t in self.tanks]
