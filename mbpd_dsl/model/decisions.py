"""What a plant leaves to the optimizer beyond its equipment: choices, and requirements on them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

COUNTS = ("out_of_phase", "in_phase")


class Named(NamedTuple):
    """A choice; or, with a `stage`, one of its counts or the size of one of its items."""

    name: str
    stage: str = ""

    @property
    def is_count(self) -> bool:
        return bool(self.stage) and self.name in COUNTS

    @property
    def is_size(self) -> bool:
        return bool(self.stage) and self.name not in COUNTS


Powers = tuple[tuple[Named, float], ...]


class Monomial(NamedTuple):
    """A positive coefficient, times a power of each of some decisions."""

    coefficient: float
    powers: Powers = ()


Posynomial = tuple[Monomial, ...]


def value_of(terms: Iterable[Monomial], values: Mapping[Named, float]) -> float:
    return sum(c * math.prod(values[name] ** p for name, p in powers) for c, powers in terms)


class Varying(float):
    """A figure that is a posynomial in choices. It stands wherever that figure would.

    As a number it is NaN, so that it cannot be taken for one unnoticed: `decided.py` replaces it.
    A choice for each product is that of the product whose figure this is.
    """

    terms: Posynomial

    def __new__(cls, terms: Iterable[Monomial]) -> Self:
        figure = super().__new__(cls, math.nan)
        figure.terms = tuple(terms)
        return figure

    def __reduce__(self) -> tuple[type[Self], tuple[Posynomial]]:
        return type(self), (self.terms,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Varying) and self.terms == other.terms

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.terms)

    def __repr__(self) -> str:
        return f"Varying({self.terms!r})"


def monomials(figure: float) -> Posynomial:
    """The terms of any figure; none for 0."""
    if isinstance(figure, Varying):
        return figure.terms
    return (Monomial(figure),) if figure else ()


def figure_of(terms: Sequence[Monomial]) -> float:
    """Make a figure of some terms: a plain number, unless some term has a choice."""
    return Varying(terms) if any(own for _, own in terms) else sum((c for c, _ in terms), 0.0)


class Sides(NamedTuple):
    left: Posynomial
    right: Posynomial


@dataclass(frozen=True)
class Requirement:
    """A `require`. `sides` has one entry; or one `for_each` product, None where it is exempt.

    The greater side is a monomial, and in an equation both are. `text` is as the user wrote it,
    and `is_plain` says that no figure there has a unit.
    """

    relation: Literal["<=", ">=", "=="]
    sides: tuple[Sides | None, ...]
    for_each: bool = False
    text: str = field(default="", compare=False)
    line: int = field(default=0, compare=False, repr=False)
    is_plain: bool = field(default=True, compare=False, repr=False)

    @property
    def title(self) -> str:
        text = self.text if len(self.text) <= 70 else f"{self.text[:44]} ... {self.text[-21:]}"
        return f"require {text} (line {self.line})"

    @property
    def names(self) -> tuple[Named, ...]:
        terms = (term for sides in self.sides if sides for side in sides for term in side)
        return tuple(dict.fromkeys(name for term in terms for name, _ in term.powers))

    def rules(self, sides: Sides) -> dict[str, Posynomial]:
        """Give what must be at most 1: left over right under "<=", the reverse under ">="."""
        ways = {"<=": sides, ">=": sides[::-1]}
        return {
            way: tuple(_over(term, greater[0]) for term in lesser)
            for way, (lesser, greater) in ways.items()
            if self.relation in (way, "==")
        }


def _over(term: Monomial, divisor: Monomial) -> Monomial:
    powers = dict(term.powers)
    for name, power in divisor.powers:
        powers[name] = round(powers.get(name, 0.0) - power, 14)
    kept = tuple((name, power) for name, power in powers.items() if power)
    return Monomial(term.coefficient / divisor.coefficient, kept)
