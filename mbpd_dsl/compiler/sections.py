"""What the templates need to write the section of one stage, and of the tank after it."""

import math
from dataclasses import dataclass

from mbpd_dsl.compiler import python
from mbpd_dsl.compiler.analysis import FIXED, PER_RATE, Powers, StageForm
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.model.plant import Item, Plant, Stage
from mbpd_dsl.text import Identifiers

# Names that the templates use, which an item's variable must not hide.
_RESERVED = """np genes pace batch before after allowed spare load share reference trial installed
out_of_phase in_phase cost excess size sizes unit largest fewest over round_up least_root terms
by_product hours_per_kg l o i"""
_FUNCTIONS = ("_batch", "_equipment", "_pace", "_tank", "_tank_ratio")


@dataclass(frozen=True)
class ItemCode:
    """`variable` holds one unit's size, and `need` what all the units in phase must provide."""

    item: Item
    variable: str
    need: str
    factor_name: str
    factor: list[float]
    catalogue_name: str

    @property
    def capped(self) -> bool:
        return self.item.size.high < math.inf

    @property
    def greatest(self) -> str:
        """Code for the size past which the cost steps up; None where a catalogue has many."""
        return "None" if self.item.size.catalogue else python.number(self.item.size.high)

    @property
    def holder(self) -> str:
        return f"({self.factor_name}, {self.greatest})"

    def limited(self, size: str) -> str:
        """Code for the least allowed size that is at least `size`."""
        limits = self.item.size
        if limits.catalogue:
            return f"round_up({size}, {self.catalogue_name})"
        return clipped(size, limits.low, limits.high)

    @property
    def cost(self) -> list[str]:
        return [python.number(c) + python.raised(self.variable, a) for c, a in self.item.cost]


def clipped(value: str, low: float, high: float) -> str:
    if low > 0:
        value = f"np.maximum({value}, {python.number(low)})"
    return value if math.isinf(high) else f"np.minimum({value}, {python.number(high)})"


class Section:
    """One stage. `names` hands out the identifiers of the whole module."""

    def __init__(
        self, plant: Plant, index: int, form: StageForm, genes: list[Gene], names: Identifiers
    ) -> None:
        self.stage: Stage = plant.stages[index]
        self.form = form
        self.gene = {gene.role: k for k, gene in enumerate(genes) if gene.stage == index}
        self.name = names.claim(self.stage.name, "stage", _FUNCTIONS)
        self._names = names
        self._locals = Identifiers([*_RESERVED.split(), *(self.name + f for f in _FUNCTIONS)])
        self._sized = set(plant.sized)
        self.time = {powers: self._constant(_time_label(powers, form)) for powers in form.time}
        self.vessels = [self._item(vessel, vessel.name) for vessel in self.stage.vessels]
        self.rate = self._item(self.stage.rate, self.stage.rate.name) if self.stage.rate else None
        self.tank = self._item(self.stage.tank, "tank") if self.stage.tank else None
        self.items = [*self.vessels, *([self.rate] if self.rate else [])]
        self.reference_name = self._constant("reference time")
        self.reference = [time or 1.0 for time in form.time.get(FIXED, [0.0] * len(plant.products))]

    def _constant(self, label: str) -> str:
        return self._names.constant(self.name, label)

    def _item(self, item: Item, label: str) -> ItemCode:
        variable = self._locals.claim(label, "item", ("", "_need"))
        return ItemCode(
            item=item,
            variable=variable,
            need=f"{variable}_need",
            factor_name=self._constant(f"{variable} factor"),
            factor=[f if i in self._sized else 0.0 for i, f in enumerate(item.factor)],
            catalogue_name=self._constant(f"{variable} catalogue"),
        )

    def count(self, role: str) -> str:
        """Code for the count that the genes ask for, or else the least."""
        return (
            f"genes[{self.gene[role]}]" if role in self.gene else str(getattr(self.stage, role).low)
        )

    @property
    def limiting(self) -> list[ItemCode]:
        """The items whose greatest size may call for more units in phase."""
        linear_rate = [self.rate] if self.rate and self.form.kind == "linear" else []
        return [code for code in (*self.vessels, *linear_rate) if code.capped]

    @property
    def may_be_late(self) -> bool:
        """Whether the equipment can miss the pace."""
        return self.form.kind == "general" or self.rate in self.limiting

    @property
    def single(self) -> bool:
        """Whether there is always just one unit in phase."""
        varies = self.stage.in_phase.free and (self.form.in_phase_gene or self.limiting)
        return self.stage.in_phase.low == 1 and not varies

    def pooled_rate(self, total: str) -> str:
        """Code that holds the rate of all the units in phase to what they can have."""
        assert self.rate
        if "in_phase" in self.gene or self.rate.item.size.catalogue:
            return f"in_phase * {self.rate.limited(f'{total} / in_phase')}"
        size, units = self.rate.item.size, self.stage.in_phase
        return clipped(total, units.low * size.low, units.high * size.high)

    def uses_load(self, *, with_rate_only: bool = False) -> bool:
        return any(b != 1 for b, r in self.time if r or not with_rate_only)

    def terms(self, unknown: str = "", *, with_rate_only: bool = False) -> list[str]:
        """Code for each term of the time over the load of one unit, which is `load` kg.

        With `unknown` "B" or "R", each is a pair: the rest of the term, and that power.
        """
        rate = self.rate.variable if self.rate else ""
        code = []
        for (batch_power, rate_power), name in self.time.items():
            if with_rate_only and not rate_power:
                continue
            load_power = round(batch_power - 1, 15)
            load, size = python.raised("load", load_power), python.raised(rate, rate_power)
            code.append(
                {
                    "": f"{name}{load}{size}",
                    "B": f"({name}{size}, {python.number(load_power)})",
                    "R": f"({name}{load}, {python.number(rate_power)})",
                }[unknown]
            )
        return code


def _time_label(powers: Powers, form: StageForm) -> str:
    if powers == FIXED:
        return "time"
    return "work" if powers == PER_RATE else f"time {list(form.time).index(powers) + 1}"
