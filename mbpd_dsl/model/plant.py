"""A checked plant. Masses are in kg, times in h, and sizes in each item's own unit.

Whatever differs by product is a tuple in the order of `Plant.products`. A factor or a
coefficient that depends on choices is a `Varying`.
"""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import NormalDist
from typing import Any, Literal, NamedTuple

from mbpd_dsl.common.text import some
from mbpd_dsl.errors import Diagnostic, expect
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.decisions import Requirement, Varying
from mbpd_dsl.model.shown import Shown

MOST_UNITS = 1_000
"""In phase, or out of phase."""
MOST_CAMPAIGNS = 10_000
LEAST_BATCH = 1e-60
"""In kg. With a time such as `B^0.99`, the least batch that keeps a pace would underflow."""


class CostTerm(NamedTuple):
    """A term of a price: `coefficient * size^power`, with `coefficient > 0` and `power >= 0`."""

    coefficient: float
    power: float


class TimeTerm(NamedTuple):
    """A term of a time: `coefficient * B^batch_power * R^rate_power`, with `rate_power <= 0`."""

    coefficient: float
    batch_power: float
    rate_power: float


class BatchCostTerm(NamedTuple):
    """A term of one unit's cost for a batch: `coefficient * B^batch_power * size^size_power`."""

    coefficient: float
    batch_power: float
    size_power: float


BatchCost = tuple[tuple[BatchCostTerm, ...], ...]
"""By product; or empty, where there is none."""


class Count(NamedTuple):
    """The least and the greatest number of parallel units."""

    low: int = 1
    high: int = 1

    @property
    def free(self) -> bool:
        return self.low < self.high


NOT_BUILT = Count(0, 0)


class Fill(NamedTuple):
    """The least and the greatest share of its size that a batch may take."""

    least: float = 0.0
    greatest: float = 1.0


@dataclass(frozen=True)
class Limits:
    """The values that a size or a batch may take. A catalogue runs from `low` up to `high`."""

    low: float = 0.0
    high: float = math.inf
    catalogue: tuple[float, ...] = ()

    def round_up(self, need: float) -> float:
        """The least allowed value that meets `need`, or the greatest where none does."""
        if self.catalogue:
            return next((s for s in self.catalogue if s * (1 + 1e-10) >= need), self.high)
        return min(max(need, self.low), self.high)


@dataclass(frozen=True)
class Choice:
    """A figure of the process that the optimizer decides. `limits` has one entry for the whole
    plant, or one `for_each` product. `in_use.py` works out which products it is `met_by`."""

    name: str
    limits: tuple[Limits, ...]
    for_each: bool = False
    line: int = field(default=0, compare=False, repr=False)
    met_by: tuple[str, ...] | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Product:
    """A product. It loses its `changeover`, or else the plant's, before each of its campaigns."""

    name: str
    demand: float
    price: float | None = None
    batch: Limits = Limits()
    demand_sd: float = 0.0
    line: int = field(default=0, compare=False, repr=False)
    changeover: float = field(default=0.0, kw_only=True)
    campaigns: int = field(default=1, kw_only=True)

    @property
    def is_made(self) -> bool:
        """Whether it has a demand, or may come to have one. If not, no rule holds for it."""
        return bool(self.demand or self.demand_sd)

    @property
    def changeover_hours(self) -> float:
        """The hours of all its changeovers. A product with no demand has none."""
        return self.campaigns * self.changeover if self.demand else 0.0


@dataclass(frozen=True)
class Item:
    """A vessel or a rate item. `factor` is 0 for a product that does not use it.

    It is priced in one of three ways: by the terms of `cost`, by a `curve`, or by `prices`, which
    go with the sizes of its catalogue. `owned` has the size of each unit that the plant has
    already, the smallest first.
    """

    name: str
    unit: str
    cost: tuple[CostTerm, ...]
    size: Limits
    factor: tuple[float, ...]
    line: int = field(default=0, compare=False, repr=False)
    fill: Fill = field(default=Fill(), kw_only=True)
    curve: CostCurve | None = field(default=None, kw_only=True)
    prices: tuple[float, ...] = field(default=(), kw_only=True)
    batch_cost: BatchCost = field(default=(), kw_only=True)
    owned: tuple[float, ...] = field(default=(), kw_only=True)

    @property
    def variable(self) -> str:
        """The name of its size in formulas."""
        return "V" if self.factor else "R"

    @property
    def has_bargain(self) -> bool:
        """Whether some listed size costs less than a smaller one."""
        return any(larger < smaller for smaller, larger in pairwise(self.prices))

    def priced_as(self, size: float) -> float:
        """Round a size to one that is allowed, since a list or a curve prices no other."""
        return self.size.round_up(size / (1 + 1e-9) if self.size.catalogue else size)

    def cost_at(self, size: float) -> float:
        if self.prices:
            return self.prices[self.size.catalogue.index(self.priced_as(size))]
        if self.curve:
            return self.curve.formula.at(self.priced_as(size))
        return sum(coefficient * size**power for coefficient, power in self.cost)


@dataclass(frozen=True)
class Tank(Item):
    """A place for a storage tank. It has the name of the stage that it follows."""

    max_ratio: float = 10.0
    holds: Literal["sum", "max"] = "sum"
    required: bool = False


class Charge(NamedTuple):
    """A `batch_cost`: an item's, or with no `owner` the stage's. `sized_by` has its V or R."""

    owner: Item | None
    sized_by: Item | None
    terms: BatchCost

    @property
    def variables(self) -> str:
        return "B" + (self.sized_by.variable if self.sized_by else "")


@dataclass(frozen=True)
class Stage:
    """A stage of the line. A product that skips it has no time terms there, and factors of 0.

    Each of its `options` is a whole stage of the same name, without the tank, and has its own
    name in `option`. The stage itself then has no items and no time, and the widest counts.
    """

    name: str
    out_of_phase: Count
    in_phase: Count
    used_by: tuple[bool, ...]
    vessels: tuple[Item, ...]
    rate: Item | None
    time: tuple[tuple[TimeTerm, ...], ...]
    tank: Tank | None = None
    line: int = field(default=0, compare=False, repr=False)
    time_line: int = field(default=0, compare=False, repr=False)
    batch_cost: BatchCost = field(default=(), kw_only=True)
    batch_cost_line: int = field(default=0, compare=False, repr=False, kw_only=True)
    options: tuple["Stage", ...] = field(default=(), kw_only=True)
    option: str | None = field(default=None, kw_only=True)

    @property
    def variants(self) -> tuple["Stage", ...]:
        """Its options; or itself, if it has none."""
        return self.options or (self,)

    def variant(self, option: str | None) -> "Stage":
        return next(each for each in self.variants if each.option == option)

    @property
    def is_built(self) -> bool:
        """Whether it is built, as it is until `in_use.py` has left it out."""
        return self.out_of_phase != NOT_BUILT

    @property
    def title(self) -> str:
        return f"{self.name} ({self.option})" if self.option else self.name

    @property
    def items(self) -> tuple[Item, ...]:
        return (*self.vessels, self.rate) if self.rate else self.vessels

    @cached_property
    def charges(self) -> tuple[Charge, ...]:
        own = [Charge(item, item, item.batch_cost) for item in self.items]
        return tuple(c for c in (Charge(None, self.rate, self.batch_cost), *own) if c.terms)

    @property
    def equipment(self) -> tuple[Item, ...]:
        """Its items, and its tank if it may have one."""
        return (*self.items, self.tank) if self.tank else self.items

    def with_items(self, change: Callable[[Any], Any]) -> "Stage":
        """Make one change to each of its items, and to its tank."""
        vessels, rate = tuple(map(change, self.vessels)), self.rate and change(self.rate)
        return replace(self, vessels=vessels, rate=rate, tank=self.tank and change(self.tank))

    def size_powers(self, item: Item) -> list[float]:
        """The power of the item's size in each term of the batch costs that go by it."""
        own = (terms for c in self.charges if c.sized_by is item for terms in c.terms)
        return [term.size_power for terms in own for term in terms]

    def larger_may_be_cheaper(self, item: Item) -> bool:
        """Whether a larger size of an item may be cheaper to buy, or to run."""
        return item.has_bargain or any(power < 0 for power in self.size_powers(item))


@dataclass(frozen=True)
class Origin:
    """Where a plant came from: its file, its text, its overrides and every file that was read.

    Its spreadsheets are in `folder`.
    """

    file: str = "<plant>"
    text: str = ""
    overrides: tuple[tuple[str, str], ...] = ()
    inputs: tuple[str, ...] = ()
    folder: str | None = None


@dataclass(frozen=True, repr=False)
class Plant(Shown):
    """A plant as its file describes it, in plain numbers. `load` and `loads` make one."""

    name: str
    horizon: float
    products: tuple[Product, ...]
    stages: tuple[Stage, ...]
    currency: str = ""
    service_level: float = 0.5
    origin: Origin = field(default=Origin(), compare=False, repr=False)
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False, repr=False)
    batches: Literal["continuous", "whole"] = field(default="continuous", kw_only=True)
    capital_charge: float = field(default=1.0, kw_only=True)
    hourly_cost: float = field(default=0.0, kw_only=True)
    choices: tuple[Choice, ...] = field(default=(), kw_only=True)
    requirements: tuple[Requirement, ...] = field(default=(), kw_only=True)
    max_tanks: int | None = field(default=None, kw_only=True)

    _view = "of_plant"

    def __repr__(self) -> str:
        counts = some(len(self.products), "product"), some(len(self.stages), "stage")
        return self._labelled(
            self.name, *counts, f"{self.horizon:g} h", warnings=len(self.warnings)
        )

    @cached_property
    def variants(self) -> tuple[Stage, ...]:
        """Every stage that may be built: each option, and each stage that has none."""
        return tuple(variant for stage in self.stages for variant in stage.variants)

    @cached_property
    def unused_stages(self) -> tuple[str, ...]:
        """The names of those that every made product skips. They need not be built."""
        made = [i for i, product in enumerate(self.products) if product.is_made]
        return tuple(s.name for s in self.stages if not any(s.used_by[i] for i in made))

    @cached_property
    def has_options(self) -> bool:
        return any(stage.options for stage in self.stages)

    @cached_property
    def is_revamp(self) -> bool:
        """Whether it owns any equipment."""
        tanks = [stage.tank for stage in self.stages if stage.tank]
        return any(k.owned for k in (*tanks, *(k for s in self.variants for k in s.items)))

    @property
    def has_decisions(self) -> bool:
        """Whether it has any choice, requirement, option, owned unit or limit on its tanks."""
        limited = bool(self.requirements) or self.max_tanks is not None
        return limited or bool(self.choices) or self.has_options or self.is_revamp

    @cached_property
    def has_running_cost(self) -> bool:
        return bool(self.hourly_cost or any(stage.charges for stage in self.variants))

    @property
    def cost_is_investment(self) -> bool:
        return self.capital_charge == 1 and not self.has_running_cost

    def batch_cost_terms(self, product: int, stage: Stage) -> list[BatchCostTerm]:
        """All that a product pays at a stage. One with no demand pays nothing."""
        charges = stage.charges if self.products[product].demand else ()
        return [term for charge in charges for term in charge.terms[product]]

    @cached_property
    def counted(self) -> tuple[int, ...]:
        """The indices of the products that are made in a whole number of batches."""
        return tuple(i for i, p in enumerate(self.products) if p.demand and self.batches == "whole")

    @property
    def changeover_hours(self) -> float:
        return sum(product.changeover_hours for product in self.products)

    @property
    def least_fill_vessels(self) -> list[Item]:
        """The vessels that have a least fill."""
        return [vessel for stage in self.variants for vessel in stage.vessels if vessel.fill.least]

    @property
    def has_least_fill(self) -> bool:
        return bool(self.least_fill_vessels)

    @cached_property
    def z(self) -> float:
        """The standard deviations of spare time that the service level asks for."""
        return NormalDist().inv_cdf(self.service_level)

    @cached_property
    def made(self) -> tuple[int, ...]:
        """The indices of the products that take any of the horizon."""
        z = self.z
        return tuple(i for i, p in enumerate(self.products) if p.demand + z * p.demand_sd > 0)

    @cached_property
    def sized(self) -> tuple[int, ...]:
        """The indices of the products that have a least batch, and so bear on the sizes.

        The others have no demand, or times and batch costs in proportion to `B`: any batch that
        fits will do.
        """
        stages, floored = self.variants, self.least_fill_vessels
        return tuple(
            i
            for i, product in enumerate(self.products)
            if product.batch.low
            or i in self.counted
            or any(vessel.factor[i] for vessel in floored)
            or (i in self.made and any(t.batch_power < 1 for s in stages for t in s.time[i]))
            or any(t.batch_power < 1 for s in stages for t in self.batch_cost_terms(i, s))
        )

    @cached_property
    def fingerprint(self) -> str:
        """A digest of every name and figure. Comments and layout do not change it."""
        return hashlib.sha256(_canonical(self).encode()).hexdigest()[:16]


def check_plant(plant: object) -> None:
    expect("plant", plant, Plant, "what `mbpd_dsl.load` or `mbpd_dsl.loads` returns")


def _canonical(value: Any) -> str:
    """Fields at their defaults are left out, so that a new one keeps stored fingerprints valid."""
    if is_dataclass(value):
        pairs = ((each, getattr(value, each.name)) for each in fields(value) if each.compare)
        return "{" + ",".join(f"{f.name}={_canonical(v)}" for f, v in pairs if v != f.default) + "}"
    if isinstance(value, Varying):
        return _canonical(value.terms)
    if isinstance(value, tuple):
        return "(" + ",".join(map(_canonical, value)) + ")"
    return f"{value:.14g}" if isinstance(value, float) else ascii(value)
