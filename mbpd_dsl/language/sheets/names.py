"""Tells which product or label a cell names, when a unit or a note stands beside the name."""

import re
from collections.abc import Iterator
from functools import lru_cache

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language import limits
from mbpd_dsl.language.sheets.measures import is_measure, read_measure

_BRACKETED = re.compile(r"([(\[（][^()\[\]]*[)\]）] ?)+")
_BREAK = re.compile(r" ?[,;:/_] ?| [-–] | ?(?=[(\[（])| ")

ProductKeys = tuple[str, ...]


def product_in(text: str, products: ProductKeys) -> str:
    """The key of the product in `a`, `a (kg)` or `a, kg`; empty if there is none."""
    key = name_key(text)
    if not key.startswith(products):
        return ""
    return next((x for x in (key, *map(name_key, stems(text))) if x in products), "")


def stems(text: str) -> Iterator[str]:
    """Each name that the text follows with just a unit, or a note in brackets; longest first."""
    yield from re.findall(r"^([0-9]+)[.,]0$", text)  # a year, as pandas saves it
    breaks = list(_BREAK.finditer(text)) if len(text) <= 2 * limits.NAME_LENGTH else []
    for found in reversed(breaks):
        name, separator, rest = text[: found.start()], found[0].strip(), text[found.end() :]
        # One letter after a space is part of the name: `Dye G` is not `Dye` in grams.
        is_apart = len(rest) > 1 or rest in "ht%" or separator in (",", "/")
        is_word = re.fullmatch(r"in \S+" if not separator else r"\S+", rest)
        may_be_unit = is_word and separator in ("", ",", "/") and read_measure(rest)
        is_unit = is_apart and (is_measure(rest) or may_be_unit)
        if name and (is_unit or _BRACKETED.fullmatch(rest)):
            yield name


def distance_to(wanted: str, text: str) -> int | None:
    """How far a text is from the one wanted: 0, 1 if spaced otherwise, 2 if it adds a unit."""
    key = loose_key(wanted)
    if key == loose_key(text):
        return int(name_key(text) != name_key(wanted))
    return 2 if loose_key(text).startswith(key) and key in map(loose_key, stems(text)) else None


@lru_cache(maxsize=100_000)
def loose_key(text: str) -> str:
    """What two spellings share wherever their lines were broken."""
    return name_key(text).replace(" ", "")
