"""Keys: the place of a figure, a variable or a rule, in the user's names.

An *index* says which names a symbol's keys have, with a letter for each: "ijk" stands for a
product, a stage and an item. Code reads a key by its names alone, so a further one changes nothing.
"""

from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

NOUNS = {"i": "product", "j": "stage", "k": "item", "t": "term", "o": "option", "s": "supply"}
NOUNS |= {"c": "choice", "r": "requirement", "u": "owned_unit"}
"""The name that each letter stands for."""


class Key(NamedTuple):
    """The names that pick one entry of a symbol. Those that its index lacks are None.

    In a plant with options, a stage that has none has the option "". A tank has its stage's key.
    `requirement` labels a rule that stands on its own: the user's, or a limit.
    """

    product: Any = None
    stage: Any = None
    option: Any = None
    item: Any = None
    supply: Any = None
    owned_unit: Any = None
    choice: Any = None
    requirement: Any = None
    term: Any = None

    @property
    def is_plant_wide(self) -> bool:
        """Whether it is the key of a sum over all products and stages, as the horizon's rule is."""
        return self.product is self.stage is self.requirement is None

    @property
    def title(self) -> str:
        """Its item, or else its tank, as messages name it."""
        if self.item is None:
            return f"tank after {self.stage}"
        return f"{self.stage}.{self.item}" + f" ({self.option})" * bool(self.option)

    def only(self, index: str) -> "Key":
        """Keep the names of an index, and drop the rest."""
        return Key(*picker(index)(self))

    def names(self, index: str) -> tuple[str, ...]:
        """List the names of an index in its order, for printing."""
        return tuple(getattr(self, NOUNS[letter]) for letter in index)


Key.blank = None  # type: ignore[attr-defined]  # what `picker` reads for a name that it drops


@cache
def picker(index: str) -> Callable[[Key], Any]:
    """Make a quick `Key.only` for lookups. It gives a plain tuple, which equals that key."""
    kept = {NOUNS[letter] for letter in index}
    return attrgetter(*(name if name in kept else "blank" for name in Key._fields))
