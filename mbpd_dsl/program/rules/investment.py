"""Every unit pays for each of its items, and every tank that stands for itself."""

from collections.abc import Mapping

from mbpd_dsl.model.formula_text import terms_text
from mbpd_dsl.model.plant import Item, Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.curves import Curve, Graph, Listed
from mbpd_dsl.program.form import Variable, log
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.rules.variables import Model, by_term, one_by_one

CAPITAL_CHARGE = Figure("cost", "", "capital_charge")
ITEMS, TANKS = "items", "tanks"
"""Its two parts of the investment."""


def add(plant: Plant, m: Model) -> None:
    """Price what the plant owns none of. `owned.py` prices the rest."""
    items, tanks = ({key: k for key, k in own.items() if not k.owned} for own in (m.items, m.tanks))
    units = m.built * m.out_of_phase * m.in_phase
    m.add("investment", ITEMS, units * Prices(m, "item", items, m.size).of_one())
    m.add("investment", TANKS, m.has_tank * Prices(m, "tank", tanks, m.tank_size).of_one())


def charge_capital(plant: Plant, m: Model) -> None:
    """Count a share of each part of the investment in the cost."""
    text = "capital_charge: share of the investment that counts in one horizon"
    charge = m.parameter(text, {Key(): plant.capital_charge}, lambda _: CAPITAL_CHARGE)
    for part in [part for part in m.parts if part.kind == "investment"]:
        terms = part.terms if plant.capital_charge == 1 else charge * part.terms
        m.add("capital", part.name, terms, part.items)


class Prices:
    """Writes the prices of one `kind` of equipment. The index of `items` is that of `size`, and
    then the letters that are `more`."""

    def __init__(
        self, m: Model, kind: str, items: Mapping[Key, Item], size: IndexedSum, more: str = ""
    ) -> None:
        self.m, self.kind, self.items, self.size = m, kind, items, size
        self.index, self.noun = size.symbol.index + more, kind.replace("_", " ")

    def of_one(self) -> IndexedSum:
        return self._by_terms() + self._by("list") + self._by("curve")

    def _by_terms(self) -> IndexedSum:
        m, kind, items = self.m, self.kind, self.items
        terms = by_term({key: one_by_one(item.cost) for key, item in items.items()})

        def figure(key: Key) -> Figure:
            formula = terms_text([terms[key]], items[key._replace(term=None)].variable)
            return Figure("cost", key.title, f"cost {formula}")

        index = self.index + "t"
        text = f"{kind}_cost[{index}]: coefficient of each term of the cost of one {self.noun}"
        coefficient = m.coefficients(text, terms, figure)
        text = f"{kind}_power[{index}]: power of the {self.noun}'s size in that term"
        return coefficient * self.size ** m.powers(text, {key: t.power for key, t in terms.items()})

    def _by(self, way: str) -> IndexedSum:
        """Declare a variable for each price that comes from a "list", or from a "curve"."""
        sizes, index, kind = self.m.numbers(self.size), self.size.symbol.index, self.kind
        own = {key: item for key, item in self.items.items() if _way(item) == way}
        if not own:
            return IndexedSum()

        def figure(key: Key) -> Figure:
            return Figure("cost", key.title, "cost curve" if own[key].curve else "price list")

        text = f"{kind}_has_{way}[{self.index}]: mark of each {self.noun} that is priced by a {way}"
        mark = self.m.parameter(text, dict.fromkeys(own, 1), figure)
        sized = {key.only(index): item for key, item in own.items()}
        prices = {key: _price(item, sizes[key]) for key, item in sized.items()}
        text = f"{kind}_{way}_price[{index}]: price of one {self.noun}, from its {way}"
        return mark * self.m.unknowns(text, prices)


def _way(item: Item) -> str:
    """Say how an item is priced. A curve over a catalogue, or at one size, is a list."""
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
