"""The code of a stage with options: that of each option, and of picking the one that is built."""

from collections.abc import Callable
from functools import cache
from operator import attrgetter

from mbpd_dsl.common import python_text as python
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.compiler.figures import Figures
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Stage


class OptionsCode(StageCode):
    """Writes a stage with options.

    They share the genes of their counts and rates, so that a search can change the option alone.
    """

    def __init__(self, module: Figures, j: int, stage: Stage) -> None:
        super().__init__(module, j, stage)
        name = cache(self.figures.name)
        self.options = options = [StageCode(module, j, own, name) for own in stage.options]
        why = "The option that is built at {}."
        picker = Gene(name("option"), "option", j, 0, len(options) - 1, True, why)
        genes = {gene.name: gene for gene in (*self.genes, picker)}
        for gene in (gene for option in options for gene in option.genes):
            old = genes.get(gene.name, gene)
            low, high = min(old.low, gene.low), max(old.high, gene.high)
            genes[gene.name] = old._replace(low=low, high=high)
        self.genes, self._option = [*genes.values()], f"genes[{picker.name}]"
        self.blocks[:0] = [option.block for option in options]
        self.vessels = [
            (code, f" * ({self._option} == {k})")
            for k, option in enumerate(options)
            for code, _ in option.vessels
        ]
        self.may_be_late = any(option.may_be_late for option in options)
        self.time = self.picking("time", "in_phase, sizes, batch", attrgetter("time"))
        self.equipment = self.picking("equipment", "pace, batch", attrgetter("equipment"))
        self.batch_cost = self.picking("batch cost", "units, batch", attrgetter("batch_cost"))

    def picking(
        self, job: str, more: str, function: Callable[[StageCode], str], block: Block | None = None
    ) -> str:
        """Write a function of the genes and `more` that picks among each option's `function`.

        Gives its name, which is empty if theirs all are.
        """
        calls = {python.string(own.stage.option or ""): function(own) for own in self.options}
        if not any(calls.values()):
            return ""
        name, summary = self.figures.function_name(job), f"The {job} of the built option."
        body = (block or self.block).function(f"{name}(genes, {more})", summary)
        values = (f"{k}: {own}(genes, {more})" if own else f"{k}: 0.0" for k, own in calls.items())
        body.let("options", python.joined(values, "{}"))
        picker = "of_option({}, options)" if job == "equipment" else "pick({}, options.values())"
        body.returning(picker.format(self._option))
        return name
