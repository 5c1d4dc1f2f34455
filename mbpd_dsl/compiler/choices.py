"""The genes of the choices, and of the sizes that a requirement may raise."""

import math

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.compiler.figures import NO_UNIT, Figures, array
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.plant import Choice, Limits, Plant

_CHOICE = "Each choice: from -1 to 1 over its range, or by its place in its list."
_LEAST_SIZE = "A least size at {}, where it is above 0: a requirement may want a larger item."
_REACH = 1.5  # past 1, so that a search can easily rest at a limit


def wanted_larger(plant: Plant) -> dict[Named, None]:
    """What some requirement wants larger."""
    rules = (r for own in plant.requirements for s in own.sides if s for r in own.rules(s).values())
    pairs = (pair for rule in rules for term in rule for pair in term.powers)
    return dict.fromkeys(name for name, power in pairs if power < 0)


class ChoiceCode:
    """Declares the choices: their limits in the model's `block`, and the rest among the `aids`.

    `rows` names the row of the genes, or the list of rows, that has each choice's value or each
    least size. `steps` are the statements that put those there, in place of the genes. `ranges`
    has the code for both ends of each range.
    """

    def __init__(self, plant: Plant, names: Identifiers) -> None:
        self.block, self.aids = Block("Choices"), Block("From genes to decisions", "levers")
        self.genes, self.steps = list[Gene](), list[str]()
        self.rows, self.ranges = dict[Named, str](), dict[Named, str]()
        self._figures = Figures(plant, self.block, self.aids, names)
        stated = [f"{python.string(c.name)}: {self._choice(plant, c)}" for c in plant.choices]
        for named in (named for named in wanted_larger(plant) if named.is_size):
            self._least_size(plant, named)
        if plant.choices:
            summary = "The value of each choice in the first design."
            body = self.block.function("stated_choices(genes)", summary)
            body.returning(python.joined(stated, "{}"))
        self.values = {named: f"genes[{row}]" for named, row in self.rows.items()}

    def _choice(self, plant: Plant, choice: Choice) -> str:
        """Declare a choice, and give the code for its entry in a design."""
        self.rows[Named(choice.name)] = name = self._figures.name(choice.name)
        figures, value = self._figures.of(choice.name), f"first(genes[{name}])"
        if choice.for_each:
            genes = {product.name: figures.name(product.name) for product in plant.products}
            pairs = zip(genes.items(), choice.limits, strict=True)
            ends = [self._gene(gene, figures.of(i), limits) for (i, gene), limits in pairs]
            ends = [[f"by_product({', '.join(own)})" for own in zip(*ends, strict=False)]]
            self.aids.let(name, python.joined(genes.values()))
            met = (f"{python.string(i)}: first(genes[{genes[i]}])" for i in choice.met_by or genes)
            value = python.joined(met, "{}")
        else:
            ends = [self._gene(name, figures, choice.limits[0])]
        self.ranges[Named(choice.name)] = ", ".join(ends[0])
        return value

    def _gene(self, name: str, figures: Figures, limits: Limits) -> list[str]:
        """Add the gene of one value. Gives the names of the ends of its range, if it has one."""
        if listed := limits.catalogue:
            values = figures.let("values", array(listed), NO_UNIT)
            self.genes.append(Gene(name, "", -1, 0, len(listed) - 1, True, _CHOICE))
            self.steps.append(f"genes[{name}] = {values}[genes[{name}].astype(int)]")
            return []
        ends = _ends(figures, limits.low, limits.high, NO_UNIT)
        self.genes.append(Gene(name, "", -1, -_REACH, _REACH, why=_CHOICE))
        self.steps.append(f"genes[{name}] = within(genes[{name}], {', '.join(ends)})")
        return ends

    def _least_size(self, plant: Plant, named: Named) -> None:
        j, stage = next(pair for pair in enumerate(plant.stages) if pair[1].name == named.stage)
        item = next(item for item in stage.variants[0].items if item.name == named.name)
        low = item.size.low or (item.size.high / 1e3 if item.size.high < math.inf else 1e-2)
        figures = self._figures.of("least", named.stage, named.name, block=self.aids)
        ends = ", ".join(_ends(figures, low, min(item.size.high, low * 1e7), item.unit))
        self.rows[named] = name = figures.names.constant(*figures.owner)
        self.genes.append(Gene(name, "", j, -3, 2, why=_LEAST_SIZE))
        gene = f"genes[{name}]"
        self.steps.append(f"{gene} = ({gene} > 0) * within({gene} - 1, {ends})")


def _ends(figures: Figures, low: float, high: float, unit: str) -> list[str]:
    return [figures.figure("min", low, unit), figures.figure("max", high, unit)]
