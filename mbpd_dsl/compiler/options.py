"""The code of a stage with options: that of each option, and of picking the one that is built."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import accumulate, pairwise

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.choices import ChoiceCode
from mbpd_dsl.compiler.code import Function, Section
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.compiler.items import ItemCode
from mbpd_dsl.compiler.stages import StageCode
from mbpd_dsl.model.plant import Plant


class OptionsCode(StageCode):
    """Its `items` are those of each option in turn. The options share the genes of their counts
    and rates, so that a search can change the option alone."""

    def __init__(self, plant: Plant, j: int, choices: ChoiceCode, names: Identifiers) -> None:
        super().__init__(plant, j, plant.stages[j], choices, names)
        shared = cache(partial(names.constant, self.name))
        self.options = [
            StageCode(plant, j, own, choices, names, shared) for own in self.stage.options
        ]
        why = "The option that is built at {}."
        picker = Gene(
            names.constant(self.name, "option"), "option", j, 0, len(self.options) - 1, True, why
        )
        genes = {gene.name: gene for gene in (*self.genes, picker)}
        for gene in (gene for option in self.options for gene in option.genes):
            old = genes.get(gene.name, gene)
            genes[gene.name] = old._replace(
                low=min(old.low, gene.low), high=max(old.high, gene.high)
            )
        self.genes, self._gene, self._option = (
            [*genes.values()],
            picker.name,
            f"genes[{picker.name}]",
        )
        self.items = [code for option in self.options for code in option.items]
        self.vessels = [code for option in self.options for code in option.vessels]
        self.stirred = [code for option in self.options for code in option.stirred]
        self.may_be_late = any(option.may_be_late for option in self.options)
        ends = accumulate((len(option.items) for option in self.options), initial=0)
        self._places = list(pairwise(ends))
        self.running = [self._running()] if any(own.running for own in self.options) else []

    @property
    def entry(self) -> str:
        """In the table of OPTIONS."""
        options = (
            f"({python.string(own.stage.option or '')}, slice({start}, {stop}))"
            for own, (start, stop) in zip(self.options, self._places, strict=True)
        )
        head = f"{python.string(self.stage.name)}: ({self._gene}, ["
        return f"    {python.call(head, options, ']),', 4)}\n"

    def sections(self) -> list[Section]:
        return [
            *(part for option in self.options for part in option.sections()),
            *super().sections(),
        ]

    def holders(self) -> Iterator[tuple[ItemCode, str]]:
        for k, option in enumerate(self.options):
            yield from ((code, f" * ({self._option} == {k})") for code in option.items)

    def size_of(self, item: str, units: str) -> str:
        places = (k for k, code in enumerate(self.items) if code.item.name == item)
        return f"pick({self._option}, [{', '.join(f'{units}.sizes[{k}]' for k in places)}])"

    def _functions(self) -> list[Function]:
        names = [option.name for option in self.options]
        batches = (f"{name}_batch(genes, pace)" for name in names)
        units = (f"{name}_equipment(genes, pace, batch)" for name in names)
        paces = (
            f"{name}_pace(genes, out_of_phase, in_phase, sizes[{start}:{stop}], batch)"
            for name, (start, stop) in zip(names, self._places, strict=True)
        )
        return [
            self._picking("batch(genes, pace)", "pick", batches),
            self._picking("equipment(genes, pace, batch)", "of_option", units),
            self._picking("pace(genes, out_of_phase, in_phase, sizes, batch)", "pick", paces),
            *self.running,
        ]

    def _running(self) -> Function:
        costs = (
            f"{own.name}_running(units._replace(sizes=units.sizes[{start}:{stop}]), batch)"
            if own.running
            else "0.0"
            for own, (start, stop) in zip(self.options, self._places, strict=True)
        )
        return self._picking("running(units, batch)", "pick", costs, "units.")

    def _picking(self, job: str, picker: str, values: Iterator[str], owner: str = "") -> Function:
        body = Function(f"{self.name}_{job}", "That of the option that is built.")
        body.call("options", "[", values, "]")
        return body.returning(f"{picker}({owner}{self._option}, options)")
