"""The code for what a stage costs beyond posynomial prices: lists, curves and batch costs."""

from collections.abc import Callable

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.code import Function
from mbpd_dsl.compiler.cost_genes import balanced_size, floor_gene, floor_sizes
from mbpd_dsl.compiler.curve_code import curve_function
from mbpd_dsl.compiler.figures import Figures
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.items import ItemCode
from mbpd_dsl.compiler.notes import source_lines
from mbpd_dsl.model.decisions import Monomial, figure_of, monomials
from mbpd_dsl.model.plant import Plant, Stage


class CostCode:
    """`name` is that of the stage's code, and `figures` are its own."""

    def __init__(
        self, plant: Plant, j: int, stage: Stage, name: str, names: Identifiers, figures: Figures
    ) -> None:
        self._plant, self._place, self._stage = plant, j, stage
        self._name, self._names, self._constants = name, names, figures.constants
        self._figures = figures

    def price(self, code: ItemCode, constant: Callable[[str], str]) -> None:
        """Give an item its cost."""
        item, number = code.item, self._figures.number
        code.cost = [number(c) + python.raised(code.size, power) for c, power in item.cost]
        if item.prices:
            prices = map(python.number, item.prices)
            name = self._constants.call(constant("prices"), "np.array([", prices, "])")
            code.cost = [f"listed_price({code.size}, {code.catalogue}, {name})"]
        elif item.curve:
            name = self._figures.function_name(f"{self._name}_{code.size}", "_price")
            code.functions = [curve_function(name, item.variable, item.curve)]
            code.cost = [f"{name}({code.size})"]

    def floor(self, code: ItemCode, constant: Callable[[str], str]) -> list[Gene]:
        """Where a larger item may be cheaper, give it a least size from a gene."""
        item = code.item
        if not self._stage.larger_may_be_cheaper(item) or item.size.low == item.size.high:
            return []
        gene = floor_gene(self._stage, self._place, item, constant("floor"))
        if gene.whole:
            sizes = map(python.number, floor_sizes(self._stage, item))
            name = self._constants.call(constant("floors"), "np.array([", sizes, "])")
            code.at_least(f'{name}.take(genes[{gene.name}].astype(int), mode="clip")')
        else:
            size = balanced_size(self._plant, self._stage, item)
            code.at_least(f"{size:.3g} * np.exp(genes[{gene.name}])")
        return [gene]

    def running(self, items: list[ItemCode]) -> list[Function]:
        """One function, or none where no product pays for its batches."""
        stage, plant = self._stage, self._plant
        rows: dict[str, list[list[Monomial]]] = {}
        for _, item, terms in stage.charges:
            size = next((code.size for code in items if code.item is item), "")
            for i in (i for i, product in enumerate(plant.products) if product.demand):
                for coefficient, batch_power, size_power in terms[i]:
                    powers = python.raised("load", round(batch_power - 1, 15))
                    powers += python.raised(size, size_power)
                    rows.setdefault(powers, [[] for _ in terms])[i] += monomials(coefficient)
        lines = stage.batch_cost_line, *(item.line for item in stage.items if item.batch_cost)
        origin = [*source_lines(plant, *lines), "sum(batch_cost * demand / load)"]
        body = Function(f"{self._name}_running(units, batch)", "The cost of its batches.", origin)
        body.let("genes", "units.genes")
        body.let("load", "batch / units.in_phase")
        for k, code in enumerate(items):
            body.let(code.size, f"units.sizes[{k}]")
        parts = (
            self._figures.by_product(
                self._names.constant(self._name, f"batch cost {k}"), map(figure_of, row)
            )
            + powers
            for k, (powers, row) in enumerate(rows.items(), 1)
        )
        body.total("per_kg", "", parts)
        return [body.returning("np.add.reduce(DEMAND * per_kg)")] if rows else []
