"""Runs a plant's generated module."""

import hashlib
import linecache
from types import ModuleType

from numpy.typing import ArrayLike

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.compiler.generate import generate
from mbpd_dsl.model.design import Campaign, Design, StageDesign
from mbpd_dsl.model.plant import Plant


class Evaluator:
    """A plant's generated code, loaded from `source` and never from a file that could be stale.

    A design is a row of genes between `lower` and `upper`.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.source = generate(plant)
        name = f"<evaluator {hashlib.sha256(self.source.encode()).hexdigest()[:8]}>"
        linecache.cache[name] = len(self.source), None, self.source.splitlines(True), name
        self.module = ModuleType("evaluator")
        exec(compile(self.source, name, "exec"), vars(self.module))
        self.lower: Array = self.module.LOWER
        self.upper: Array = self.module.UPPER

    def __reduce__(self) -> tuple[type["Evaluator"], tuple[Plant]]:
        return Evaluator, (self.plant,)

    def evaluate(self, population: ArrayLike) -> tuple[Array, Array]:
        """The cost and the violation of each row. A design is feasible where its violation is 0."""
        return self.module.evaluate(population)

    def decode(self, genes: ArrayLike) -> Design:
        """The full design of one row of genes, which the checker has yet to pass."""
        found = self.module.decode(genes)
        del found["violation"]
        found["stages"] = {name: StageDesign(**own) for name, own in found["stages"].items()}
        found["products"] = {name: Campaign(**own) for name, own in found["products"].items()}
        return Design(**{"investment": found["cost"], "running_cost": 0.0} | found)
