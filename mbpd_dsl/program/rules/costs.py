"""Every unit pays for each of its items, and every tank that stands for itself."""

from collections.abc import Mapping
from typing import Any

from mbpd_dsl.model.formulas import cost_term
from mbpd_dsl.model.plant import Item, Plant
from mbpd_dsl.program.algebra import Figure, Formula
from mbpd_dsl.program.rules.variables import Model


def add(plant: Plant, m: Model) -> None:
    m.cost += m.out_of_phase * m.in_phase * _price(m, "item", m.items, m.size, "{}.{}")
    m.cost += m.has_tank * _price(m, "tank", m.tanks, m.tank_size, "tank after {}")


def _price(m: Model, kind: str, items: Mapping[Any, Item], size: Formula, title: str) -> Formula:
    terms = {
        (*key, f"t{t}"): term for key, item in items.items() for t, term in enumerate(item.cost, 1)
    }

    def figure(*key: str) -> Figure:
        formula = cost_term(terms[key], "V" if items[key[:-1]].factor else "R")
        return Figure("cost", title.format(*key), f"cost {formula}")

    index = size.symbol.index + "t"
    text = f"{kind}_cost[{index}]: coefficient of each term of the cost of one {kind}"
    coefficient = m.table(text, {key: term.coefficient for key, term in terms.items()}, figure)
    text = f"{kind}_power[{index}]: power of the {kind}'s size in that term"
    return coefficient * size ** m.powers(text, {key: term.power for key, term in terms.items()})
