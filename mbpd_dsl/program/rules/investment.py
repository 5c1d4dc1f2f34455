"""Every unit pays for each of its items, and every tank that stands for itself."""

from collections.abc import Mapping
from typing import Any

from mbpd_dsl.model.formulas import cost_term
from mbpd_dsl.model.plant import Item, Plant
from mbpd_dsl.program.algebra import Figure, Formula
from mbpd_dsl.program.curves import Curve, Graph, Listed
from mbpd_dsl.program.form import Variable, log
from mbpd_dsl.program.rules.variables import Model

CAPITAL_CHARGE = Figure("cost", "", "capital_charge")


def add(plant: Plant, m: Model) -> None:
    items = _Prices(m, "item", m.items, m.size, "{}.{}").of_one()
    tanks = _Prices(m, "tank", m.tanks, m.tank_size, "tank after {}").of_one()
    m.investment += m.out_of_phase * m.in_phase * items + m.has_tank * tanks
    if plant.capital_charge == 1:
        m.cost += m.investment
    else:
        text = "capital_charge: share of the investment that counts in one horizon"
        m.cost += m.table(text, {(): plant.capital_charge}, lambda: CAPITAL_CHARGE) * m.investment


class _Prices:
    """Those of one `kind` of equipment. `title` names one of its `items` from its key."""

    def __init__(
        self, m: Model, kind: str, items: Mapping[Any, Item], size: Formula, title: str
    ) -> None:
        self.m, self.kind, self.items, self.size, self.title = m, kind, items, size, title

    def of_one(self) -> Formula:
        return self._by_terms() + self._by("list") + self._by("curve")

    def _by_terms(self) -> Formula:
        m, kind, items = self.m, self.kind, self.items
        terms = {
            (*key, f"t{t}"): term for key in items for t, term in enumerate(items[key].cost, 1)
        }

        def figure(*key: str) -> Figure:
            formula = cost_term(terms[key], items[key[:-1]].variable)
            return Figure("cost", self.title.format(*key), f"cost {formula}")

        index = self.size.symbol.index + "t"
        text = f"{kind}_cost[{index}]: coefficient of each term of the cost of one {kind}"
        coefficient = m.table(text, {key: term.coefficient for key, term in terms.items()}, figure)
        text = f"{kind}_power[{index}]: power of the {kind}'s size in that term"
        return coefficient * self.size ** m.powers(text, {key: t.power for key, t in terms.items()})

    def _by(self, way: str) -> Formula:
        """A variable for each price that comes from a "list", or from a "curve"."""
        sizes, index, kind = self.size.symbol.entries, self.size.symbol.index, self.kind
        own = {key: item for key, item in self.items.items() if _way(item) == way}
        if not own:
            return Formula()

        def figure(*key: str) -> Figure:
            what = "cost curve" if own[key].curve else "price list"
            return Figure("cost", self.title.format(*key), what)

        text = f"{kind}_has_{way}[{index}]: mark of each {kind} that is priced by a {way}"
        mark = self.m.table(text, dict.fromkeys(own, 1), figure)
        prices = {key: _price(item, int(sizes[key])) for key, item in own.items()}
        text = f"{kind}_{way}_price[{index}]: price of one {kind}, from its {way}"
        return mark * self.m.unknowns(text, prices)


def _way(item: Item) -> str:
    """A curve over a catalogue, or at one size, is a list."""
    if item.curve and not item.size.catalogue and item.size.low < item.size.high:
        return "curve"
    return "list" if item.curve or item.prices else "terms"


def _price(item: Item, size: int) -> Variable:
    sizes = item.size.catalogue or tuple(dict.fromkeys((item.size.low, item.size.high)))
    prices = [item.cost_at(each) for each in sizes]
    curve: Curve = Listed(size, tuple(map(log, sizes)), tuple(map(log, prices)), item.curve)
    if item.curve and _way(item) == "curve":
        curve = Graph(size, item.curve, *sizes)
    return Variable(min(prices), max(prices), follows=True, curve=curve)
