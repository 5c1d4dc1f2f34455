"""The genes of the choices, and of the sizes that a requirement may raise."""

import math

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.compiler.code import Assignments
from mbpd_dsl.compiler.genes import Gene
from mbpd_dsl.model.decisions import Named
from mbpd_dsl.model.plant import Limits, Plant

_CHOICE = "Each choice: from -1 to 1 over its range, or by its place in its list."
_LEAST_SIZE = "A least size at {}, where it is above 0: a requirement may want a larger item."
_REACH = 1.5  # past 1, so that a search can easily rest at a limit


def wanted_larger(plant: Plant) -> dict[Named, None]:
    """What some requirement wants larger."""
    rules = (r for own in plant.requirements for s in own.sides if s for r in own.rules(s).values())
    pairs = (pair for rule in rules for term in rule for pair in term.powers)
    return dict.fromkeys(name for name, power in pairs if power < 0)


class ChoiceCode:
    """`rows` names the row of the genes, or the list of rows, that has each choice's value or each
    least size. `steps` are the statements that put those there, in place of the genes."""

    def __init__(self, plant: Plant, names: Identifiers) -> None:
        self.genes: list[Gene] = []
        self.rows: dict[Named, str] = {}
        self.constants, self.steps = Assignments(), list[tuple[str, str]]()
        self._names = names
        for choice in plant.choices:
            self.rows[Named(choice.name)] = name = names.own_constant(choice.name, "choice")
            own = (
                [names.constant(name, p.name) for p in plant.products]
                if choice.for_each
                else [name]
            )
            for gene, limits in zip(own, choice.limits, strict=True):
                self._choice(gene, limits)
            if choice.for_each:
                self.constants.call(name, "[", own, "]")
        for named in (named for named in wanted_larger(plant) if named.is_size):
            self._least_size(plant, named)

    @property
    def values(self) -> dict[Named, str]:
        return {named: f"genes[{row}]" for named, row in self.rows.items()}

    def _choice(self, name: str, limits: Limits) -> None:
        if listed := limits.catalogue:
            values = self._names.constant(name, "values")
            self.constants.call(values, "np.array([", map(python.number, listed), "], dtype=float)")
            self.genes.append(Gene(name, "", -1, 0, len(listed) - 1, True, _CHOICE))
            self.steps.append((f"genes[{name}]", f"{values}[genes[{name}].astype(int)]"))
        else:
            self.genes.append(Gene(name, "", -1, -_REACH, _REACH, why=_CHOICE))
            self.steps.append(
                (f"genes[{name}]", _within(f"genes[{name}]", limits.low, limits.high))
            )

    def _least_size(self, plant: Plant, named: Named) -> None:
        j, stage = next(pair for pair in enumerate(plant.stages) if pair[1].name == named.stage)
        size = next(item.size for item in stage.variants[0].items if item.name == named.name)
        low = size.low or (size.high / 1e3 if size.high < math.inf else 1e-2)
        high = min(size.high, low * 1e7)
        self.rows[named] = name = self._names.constant("least", named.stage, named.name)
        self.genes.append(Gene(name, "", j, -3, 2, why=_LEAST_SIZE))
        gene = f"genes[{name}]"
        self.steps.append((gene, f"({gene} > 0) * {_within(f'{gene} - 1', low, high)}"))


def _within(gene: str, low: float, high: float) -> str:
    return f"within({gene}, {python.number(low)}, {python.number(high)})"
