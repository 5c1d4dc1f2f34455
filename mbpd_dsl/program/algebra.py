"""Indexed posynomials, written with Python's operators: `factor * batch / in_phase <= size`.

Each symbol has its own index, as `keys.py` explains, so formulas need no subscripts.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from mbpd_dsl.program.keys import Key

Namer = Callable[[Key], "Figure | None"]


class Figure(NamedTuple):
    """A number of the plant, in the user's names. `kind` is that of a `Sensitivity`."""

    kind: str
    owner: str
    what: str
    value: float | None = None
    unit: str = ""

    @property
    def name(self) -> str:
        name = f"{self.owner}: {self.what}" if self.owner else self.what
        if self.value is None or self.kind == "require":
            return name
        return f"{name}{'' if self.kind == 'count' else ','} {self.value:g} {self.unit}".rstrip()


@dataclass(frozen=True, eq=False)
class Parameter:
    """Figures by key; above 0, unless they serve as powers. `figure` names the one at a key."""

    name: str
    index: str
    meaning: str
    entries: Mapping[Key, float]
    figure: Namer | None = None


@dataclass(frozen=True, eq=False)
class Unknowns:
    """The numbers of a family of variables, by key. `onward` reads them one stage further on.

    `gates` are 0 or 1. As a factor, a gate switches its term on and off.
    """

    name: str
    index: str
    meaning: str
    entries: Mapping[Key, int]
    gates: bool = False
    onward: bool = False


Symbol = Parameter | Unknowns


class Factor(NamedTuple):
    """`base ** (power * exponent)`: a variable to the power of a table, or a table to a gate's.

    A table of powers starts with letters of its term. With others, it gives a factor for each.
    """

    base: Symbol
    power: float = 1
    exponent: Symbol | None = None


IndexedMonomial = tuple[Factor, ...]


@dataclass(frozen=True)
class IndexedSum:
    """A sum of monomials. Only a single one can divide, or be raised to a power."""

    terms: tuple[IndexedMonomial, ...] = ()

    @classmethod
    def of(cls, symbol: Symbol) -> "IndexedSum":
        return cls(((Factor(symbol),),))

    @property
    def monomial(self) -> IndexedMonomial:
        (monomial,) = self.terms
        return monomial

    @property
    def symbol(self) -> Symbol:
        (factor,) = self.monomial
        return factor.base

    def __add__(self, other: "IndexedSum") -> "IndexedSum":
        return IndexedSum(self.terms + other.terms)

    def __mul__(self, other: "IndexedSum") -> "IndexedSum":
        return IndexedSum(tuple(a + b for a in self.terms for b in other.terms))

    def __truediv__(self, other: "IndexedSum") -> "IndexedSum":
        return self * other**-1

    def __pow__(self, power: "float | IndexedSum") -> "IndexedSum":
        if isinstance(power, IndexedSum):
            return IndexedSum((tuple(f._replace(exponent=power.symbol) for f in self.monomial),))
        return IndexedSum((tuple(f._replace(power=f.power * power) for f in self.monomial),))

    def __le__(self, other: "IndexedSum") -> tuple["IndexedSum", "IndexedSum"]:
        return self, other


ONE = IndexedSum(((),))


def widest(monomial: IndexedMonomial) -> Symbol:
    """Find the base whose index has all the others' letters; of equals, a parameter.

    The monomial has a term for each of its keys at which all its parameters have an entry.
    A variable with a table of powers takes its letters from that, and does not count.
    """
    bases = (f.base for f in monomial if not isinstance(f.exponent, Parameter))
    return max(bases, key=lambda s: (len(s.index), isinstance(s, Parameter)))


def shared(powers: Parameter, index: str) -> str:
    """Give the letters that a table of powers has in common with its term."""
    letters = "".join(letter for letter in powers.index if letter in index)
    assert powers.index.startswith(letters), f"{powers.name} does not suit the index {index}"
    return letters
