"""The code of a vessel, a rate item or a tank: its figures, its size and its cost."""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Function
from mbpd_dsl.compiler.figures import NO_UNIT, Figures, array, money, per
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.line_genes import balanced_size, floor_sizes
from mbpd_dsl.compiler.stage_form import if_sized
from mbpd_dsl.model.cost_curve import SIZE
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.infix import Infix
from mbpd_dsl.model.plant import Item, Stage

_FLOOR = "A least size at {}, where a larger item may be cheaper to buy or to run."
_AIM = "An owned size at {} that every batch is raised to fill, so that such a unit may serve."


class ItemCode:
    """Declares the `figures` of an item of the stage at the place `j`. `variable` names its own.

    `size` is that of one unit, and `need` what all the units in phase must provide. `low` and
    `high` are the limits of a new unit, or empty. `room` is the size that a kg takes, and
    `least_load` the kg for each unit of size at the least fill. `floor` is a size that the genes
    ask for at least, and `filled` the size that batches must fill.
    """

    def __init__(
        self, figures: Figures, j: int, stage: Stage, item: Item, variable: Callable[..., str]
    ) -> None:
        self.item, self.genes = item, list[Gene]()
        self._plant, self._stage, self._figures = figures.plant, stage, figures
        self.size, self.need, self.supply = variable(), variable("need"), variable("supply")
        self.floor, self.filled, self.least_load = "", self.size, ""
        self._declare_sizes()
        if item.factor:
            self._declare_room()
        self.cost = self._price()
        if stage.larger_may_be_cheaper(item) and item.size.low < item.size.high:
            self.floor = self._floor(j)
        if item is not stage.tank and (raised := figures.choices.get(Named(item.name, stage.name))):
            self.floor = clipped(raised, self.floor, "")
        if item.owned and item.fill.least:
            sizes = [0.0, *sorted(set(item.owned))]
            self.filled = clipped(self.size, self._one_of(sizes, j, "aim", _AIM), "")

    def _declare_sizes(self) -> None:
        """`reach` is the greatest size, new or owned. `steps` are those past which cost jumps."""
        (low, high, listed), unit = astuple(self.item.size), self.item.unit
        figure, let, owned = self._figures.figure, self._figures.let, self.item.owned
        self.low = figure("min size", low, unit) if low else ""
        self.reach = self.high = figure("max size", high, unit) if high < math.inf else ""
        self._catalogue = let("catalogue", array(listed), unit) if listed else ""
        self.owned = let("owned", array(owned), unit) if owned else ""
        self.steps = "None" if listed else self.high or "np.inf"
        if owned and self.high:
            self.reach = let("reach", f"max({self.high}, {self.owned}.max())", unit)
        if owned and not listed:
            self.steps = self._figures.aid("steps", f"np.union1d({self.owned}, {self.steps})", unit)

    def _declare_room(self) -> None:
        item, figures = self.item, self._figures
        self.room = factor = figures.figure("factor", item.factor, per(item.unit, ("kg", 1)))
        if item.fill.greatest < 1:
            self.room += " / " + figures.figure("max fill", item.fill.greatest, NO_UNIT)
        if item.fill.least:
            load = f"divided({figures.figure('min fill', item.fill.least, NO_UNIT)}, {factor})"
            self.least_load = figures.let("min load", load, per("kg", (item.unit, 1)))

    def _price(self) -> list[str]:
        """The terms of the price of one unit."""
        item, figures, currency = self.item, self._figures, money(self._plant)
        if item.prices:
            prices = figures.let("prices", array(item.prices), currency)
            return [f"listed_price({self.size}, {self._catalogue}, {prices})"]
        if item.curve:  # its numbers stay in the formula, since they have no units of their own
            name, (formula, *used) = figures.function_name("price"), item.curve.written
            origin = [
                f"cost_curve = {formula}",
                *used,
                f"[{currency}], for a size in [{item.unit}]",
            ]
            summary = "The price of one, from its curve."
            body = figures.block.function(f"{name}({item.variable})", summary, origin)
            body.returning(Infix({SIZE: item.variable}, "np.").text(item.curve.formula))
            return [f"{name}({self.size})"]
        return [
            figures.figure("cost", coefficient, per(currency, (item.unit, power)))
            + python.raised(self.size, power)
            for coefficient, power in item.cost
        ]

    def _floor(self, j: int) -> str:
        """A least size from a new gene, for an item of which a larger one may be cheaper."""
        item, stage, figures = self.item, self._stage, self._figures
        if item.size.catalogue:
            return self._one_of(floor_sizes(stage, item), j, "floor", _FLOOR)
        self.genes.append(gene := Gene(figures.name("floor"), "", j, -6, 6, why=_FLOOR))
        size = figures.aid("usual", f"{balanced_size(self._plant, stage, item):.3g}", item.unit)
        return f"{size} * np.exp(genes[{gene.name}])"

    def _one_of(self, sizes: list[float], j: int, label: str, why: str) -> str:
        """The code for the size that a new gene picks from these."""
        gene = Gene(self._figures.name(label), "", j, 0, len(sizes) - 1, True, why)
        self.genes.append(gene)
        listed = self._figures.aid(f"{label}s", array(sizes), self.item.unit)
        return f'{listed}.take(genes[{gene.name}].astype(int), mode="clip")'

    def hold(self, body: Function, mass: str) -> None:
        """Add the need of a vessel or a tank that must hold this `mass` of each product."""
        body.let(self.need, f"largest({self.room} * {if_sized(self._plant, mass)})")

    def tried(self, size: str) -> str:
        """The least size, new or owned, that is at least `size`."""
        if not self.owned:
            return self.limited(size)
        if self._catalogue:
            return f"round_up({size}, np.union1d({self._catalogue}, {self.owned}))"
        return clipped(size, self.low and f"min({self.low}, {self.owned}[0])", self.reach)

    def limited(self, size: str) -> str:
        """The least size of a new unit that is at least `size`."""
        if self._catalogue:
            return f"round_up({size}, {self._catalogue})"
        return clipped(size, self.low, self.high)

    def choose(self, body: Function, need: str, count: str, is_named: bool = False) -> None:
        """Add the choice of a size for `count` units, each with this `need`, and of owned ones.

        `is_named` says that a requirement names the size.
        """
        need = clipped(need, self.floor, "")
        body.let(self.size, self.limited(need))
        if self.owned:
            parts = [count, need, self.size, self.owned]
            if self.least_load:
                parts.append(f"fullest=1 / largest({self.least_load} * in_phase / batch)")
            if is_named or any(power > 0 for power in self._stage.size_powers(self.item)):
                parts.append("grows=False")
            body.let(self.supply, f"reuse({', '.join(parts)})")
            body.let(self.size, f"{self.supply}.size")

    def over(self, limit: str) -> str:
        """By how much its need passes a limit, which an owned size need not keep."""
        return f"{self.supply}.is_new * " * bool(self.owned) + f"over({self.need}, {limit})"


def investment(items: Sequence[ItemCode], count: str) -> str:
    """The code for the cost of `count` units of each item, less those that are owned."""
    new = [term for code in items if not code.owned for term in code.cost]
    terms = [f"{count} * {python.total(new, bracketed=True)}"] * bool(new)
    for code in (code for code in items if code.owned and code.cost):
        terms.append(f"{code.supply}.bought * {python.total(code.cost, bracketed=True)}")
    return python.total(terms)


def clipped(value: str, low: str, high: str) -> str:
    """The code for `value` between two limits, either of which may be empty."""
    value = f"np.maximum({value}, {low})" if low else value
    return f"np.minimum({value}, {high})" if high else value
