"""Every unit pays for each of its items, and every tank that stands for itself."""

from collections.abc import Mapping
from typing import Any

from mbpd_dsl.model.formula_text import cost_term
from mbpd_dsl.model.plant import Item, Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.curves import Curve, Graph, Listed
from mbpd_dsl.program.form import Variable, log
from mbpd_dsl.program.rules.variables import Model, one_by_one

CAPITAL_CHARGE = Figure("cost", "", "capital_charge")


def add(plant: Plant, m: Model) -> None:
    """`owned.py` has priced the items of which the plant owns any."""
    items, tanks = ({key: k for key, k in own.items() if not k.owned} for own in (m.items, m.tanks))
    units = m.built * m.out_of_phase * m.in_phase
    m.investment += units * Prices(m, "item", items, m.size).of_one()
    m.investment += m.has_tank * Prices(m, "tank", tanks, m.tank_size).of_one()
    if plant.capital_charge == 1:
        m.cost += m.investment
    else:
        text = "capital_charge: share of the investment that counts in one horizon"
        m.cost += (
            m.parameter(text, {(): plant.capital_charge}, lambda: CAPITAL_CHARGE) * m.investment
        )


class Prices:
    """Those of one `kind` of equipment. The keys of `items` are those of `size`, and then the
    letters that are `more`."""

    def __init__(
        self, m: Model, kind: str, items: Mapping[Any, Item], size: IndexedSum, more: str = ""
    ) -> None:
        self.m, self.kind, self.items, self.size = m, kind, items, size
        self.index, self._own = size.symbol.index + more, slice(len(size.symbol.index))
        self.noun = kind.replace("_", " ")

    def of_one(self) -> IndexedSum:
        return self._by_terms() + self._by("list") + self._by("curve")

    def _by_terms(self) -> IndexedSum:
        m, kind, items = self.m, self.kind, self.items
        terms = {
            (*key, f"t{t}"): term
            for key in items
            for t, term in enumerate(one_by_one(items[key].cost), 1)
        }

        def figure(*key: str) -> Figure:
            formula = cost_term(terms[key], items[key[:-1]].variable)
            return Figure("cost", m.title(key[self._own]), f"cost {formula}")

        index = self.index + "t"
        text = f"{kind}_cost[{index}]: coefficient of each term of the cost of one {self.noun}"
        coefficient = m.coefficients(text, terms, figure)
        text = f"{kind}_power[{index}]: power of the {self.noun}'s size in that term"
        return coefficient * self.size ** m.powers(text, {key: t.power for key, t in terms.items()})

    def _by(self, way: str) -> IndexedSum:
        """A variable for each price that comes from a "list", or from a "curve"."""
        sizes, index, kind = self.size.symbol.entries, self.size.symbol.index, self.kind
        own = {key: item for key, item in self.items.items() if _way(item) == way}
        if not own:
            return IndexedSum()

        def figure(*key: str) -> Figure:
            what = "cost curve" if own[key].curve else "price list"
            return Figure("cost", self.m.title(key[self._own]), what)

        text = f"{kind}_has_{way}[{self.index}]: mark of each {self.noun} that is priced by a {way}"
        mark = self.m.parameter(text, dict.fromkeys(own, 1), figure)
        prices = {key[self._own]: _price(k, int(sizes[key[self._own]])) for key, k in own.items()}
        text = f"{kind}_{way}_price[{index}]: price of one {self.noun}, from its {way}"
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
