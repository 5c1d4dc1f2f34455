"""The plant's figures as named constants, each with its unit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mbpd_dsl.common import python_text as python
from mbpd_dsl.common.identifiers import Identifiers
from mbpd_dsl.common.text import raised
from mbpd_dsl.compiler.code import Block
from mbpd_dsl.model.decisions import Named, Posynomial, Powers, monomials
from mbpd_dsl.model.plant import Plant

NO_UNIT = "-"


def per(unit: str, *divisors: tuple[str, float]) -> str:
    """`unit` over each of some other units, to its power."""
    ordered = sorted((pair for pair in divisors if pair[0]), key=lambda pair: pair[1] > 0)
    parts = (raised(own if own.isalnum() else f"({own})", -power) for own, power in ordered)
    return unit + "".join(parts).replace(" / ", "/").replace(" * ", "*")


def money(plant: Plant) -> str:
    return plant.currency or "money"


def by_product(values: Iterable[float]) -> str:
    """The code for a column with a row for each product."""
    return f"by_product({', '.join(map(python.number, values))})"


def array(values: Iterable[float]) -> str:
    return f"np.array({python.joined(map(python.number, values))}, dtype=float)"


def product_of(powers: Powers, code: Mapping[Named, str]) -> str:
    """` * a**2 / b`, with the `code` for each decision."""
    return "".join(python.raised(code[name], power) for name, power in powers)


def by_powers(formulas: Sequence[Posynomial]) -> dict[Powers, list[float]]:
    """A formula for each product, as a row of coefficients for each term."""
    rows: dict[Powers, list[float]] = {}
    for i, formula in enumerate(formulas):
        for coefficient, powers in formula:
            rows.setdefault(powers, [0.0] * len(formulas))[i] += coefficient
    return rows


@dataclass(frozen=True)
class Figures:
    """Puts constants into a `block`, under new `names` that start with the words of their `owner`.

    `choices` has the code for each choice's value, and the block of `aids` takes the search's own.
    """

    plant: Plant
    block: Block
    aids: Block
    names: Identifiers
    owner: tuple[str, ...] = ()
    choices: Mapping[Named, str] = field(default_factory=dict)

    def of(self, *words: str, block: Block | None = None) -> "Figures":
        """The figures of a part of the owner, perhaps in another block."""
        return replace(self, owner=(*self.owner, *words), block=block or self.block)

    def aid(self, label: str, code: str, unit: str) -> str:
        """The name of a new constant among the search's aids."""
        return self.of(block=self.aids).let(label, code, unit)

    def function_name(self, *job: str) -> str:
        return self.names.variable(*self.owner, *job)

    def name(self, label: str) -> str:
        return self.names.constant(*self.owner, label)

    def let(self, label: str, code: str, unit: str) -> str:
        """The name of a new constant; or the `code` itself, where that depends on the genes."""
        if "genes" in python.names_in(code):
            return code
        return self.block.let(self.name(label), code, unit or NO_UNIT)

    def figure(self, label: str, value: float | Sequence[float], unit: str) -> str:
        """The code for a number, or one for each product: a constant, or a sum in the choices."""
        values = value if isinstance(value, Sequence) else [value]
        rows = by_powers([monomials(each) for each in values]) or {(): [0.0] * len(values)}
        terms = [
            self.let(label, by_product(row) if values is value else python.number(row[0]), unit)
            + product_of(powers, self.choices)
            for powers, row in rows.items()
        ]
        return f"({python.total(terms)})" if any(rows) else terms[0]
