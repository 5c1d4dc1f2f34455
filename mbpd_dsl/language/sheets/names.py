"""Tells which product or label a cell names, when a unit or a note stands beside the name."""

import re
from collections.abc import Callable, Iterator

from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.measures import read_measure
from mbpd_dsl.text import name_key

_BRACKETED = re.compile(r"([(\[（][^()\[\]]*[)\]）] ?)+")
_BREAK = re.compile(r" ?[,;:/_] ?| [-–] | ?(?=[(\[（])| ")

ProductKeys = tuple[str, ...]


def product_in(text: str, products: ProductKeys) -> str:
    """The key of the product in `a`, `a (kg)` or `a, kg`; empty if there is none."""
    key = name_key(text)
    if not key.startswith(products):
        return ""
    return key if key in products else name_key(stem(text, lambda n: name_key(n) in products))


def splits(text: str) -> Iterator[tuple[str, str, str]]:
    """Each way to part a text into a name, a separator and the rest; the shortest name first."""
    if len(text) <= 2 * limits.NAME_LENGTH:
        for found in _BREAK.finditer(text):
            if found.start() and found.end() < len(text):
                yield text[: found.start()], found[0], text[found.end() :]


def stem(text: str, is_name: Callable[[str], bool]) -> str:
    """The longest name that the text follows with just a unit, or a note in brackets."""
    for name, separator, rest in reversed(list(splits(text))):
        if is_name(name) and (
            _BRACKETED.fullmatch(rest) or (is_set_apart(separator, rest) and read_measure(rest))
        ):
            return name
    return ""


def is_set_apart(separator: str, unit: str) -> bool:
    """One letter after a space is part of the name: `Dye G` is not `Dye` in grams."""
    return len(unit) > 1 or unit in "ht" or separator.strip() in (",", "/")


def loose_key(text: str) -> str:
    """What two spellings share wherever their lines were broken."""
    return name_key(text).replace(" ", "")
