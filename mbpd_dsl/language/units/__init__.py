"""Reads a unit from our short list. pint sees only our own names, never the user's text."""

import functools
import math
import re
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from mbpd_dsl.language.source import Fault, Source, Span
from mbpd_dsl.language.syntax.number_hints import SUFFIXES, product_hint, suffix_hint
from mbpd_dsl.language.syntax.transformer import ascii_number
from mbpd_dsl.language.units import spellings
from mbpd_dsl.language.units.money import currency_in, other_currency, worth

_PART = re.compile(  # `t1` is a name, and not tonnes to the power of 1
    r"([^\W\d_]+?(?:_[^\W\d_]+?)?)(?![01]$|0[0-9])(?:\^|\*\*)?(-?[0-9]{1,2}(?:\.[0-9]{1,6})?)?"
)

Dimension = tuple[Fraction, ...]
"""The powers of mass, time and length."""


@dataclass(frozen=True)
class Unit:
    """A unit of measure. `scale` is its size in kg, h, m and the plant's currency.

    `is_money` marks the currency alone, and the unit of a key that holds money, such as a price.
    """

    name: str
    scale: Fraction
    dimension: Dimension
    is_money: bool = False

    def per(self, other: "Unit") -> "Unit":
        dimension = tuple(a - b for a, b in zip(self.dimension, other.dimension, strict=True))
        return Unit(f"{self.name}/{other.name}", self.scale / other.scale, dimension, self.is_money)


_0, _1 = Fraction(0), Fraction(1)
PLAIN = Unit("", _1, (_0, _0, _0))
PERCENT = Unit("%", Fraction(1, 100), PLAIN.dimension)
PERCENT_SIGNS = ("%", "％")
SHARE = Unit("", _1, PLAIN.dimension)
"""A plain number, which may be written as a percentage."""
KG = Unit("kg", _1, (_1, _0, _0))
HOUR = Unit("h", _1, (_0, _1, _0))
MONEY = Unit("money", _1, PLAIN.dimension, is_money=True)


def describe(dimension: Dimension) -> str:
    """A dimension in the base units, such as `m3/kg`."""
    powers = list(zip(("kg", "h", "m"), dimension, strict=True))
    above = [f"{name}{'' if p == 1 else f'{float(p):g}'}" for name, p in powers if p > 0]
    below = [f"{name}{'' if p == -1 else f'{float(-p):g}'}" for name, p in powers if p < 0]
    return "/".join(["*".join(above) or "1", *below]) if any(dimension) else "no dimension"


def is_unit(word: str) -> bool:
    part = _PART.fullmatch(ascii_number(word))
    return bool(part and part[1].casefold() in spellings.NAMES)


def looks_like_unit(word: str) -> bool:
    """Whether a word is a unit, even one that we do not read."""
    stem = word.rstrip("0123456789")
    return is_unit(word) or bool(spellings.ambiguity(stem) or spellings.other_sizes(stem))


def read_unit(span: Span, names: Container[str] = (), currency: str | None = None) -> Unit:
    """The unit written at `span`, which may hold the `currency` if one is given.

    `names` are those of formulas, to spot a missing `*`.
    """
    if span.text in PERCENT_SIGNS:
        return PERCENT
    words = ascii_number(span.text).split("/")
    is_label = currency is None or is_unit(currency)  # as `Ft` is, which also means feet
    money = {
        index: Fraction(multiple)
        for index, word in enumerate(words)
        if not (is_label or is_unit(word)) and (multiple := worth(word, currency or ""))
    }
    for index, word in enumerate(words if currency is not None else ()):
        if index not in money and word not in names and currency_in(word):
            raise Fault(span, *other_currency(word, currency or ""))
    unit = _read(span, words, [0], names, money)
    if not money:
        return unit
    scale = math.prod((k if not index else 1 / k for index, k in money.items()), start=unit.scale)
    return replace(unit, name="/".join(words), scale=scale, is_money=len(money) == len(words))


def conversion(old: str, new: str) -> float | None:
    """The factor that takes a size in the unit named `old` to `new`, such as 0.001 for L to m3.

    None if either is unknown, or their dimensions differ. The names may be any text.
    """
    with suppress(OverflowError, TypeError):
        source, target = named(old), named(new)
        if source and target and source.dimension == target.dimension:
            return float(source.scale / target.scale) or None
    return None


def named(name: str) -> Unit | None:
    """A unit as `Unit.name` gives it, or as a person types it. It may have `*` and spaces."""
    pieces = re.split(r"(/|(?<!\*)\*(?!\*)|[×·])", name)
    words = [ascii_number(word.strip()) for word in pieces[::2]]
    factors = [k for k, sign in enumerate(["*", *pieces[1::2]]) if sign != "/"]
    with suppress(Fault):
        return _read(Span(Source("", name), 0, len(name)), words, factors, ())
    return None


def _read(
    span: Span,
    words: list[str],
    factors: list[int],
    names: Container[str],
    skipped: Container[int] = (),
) -> Unit:
    """Combine words into a unit. Those at `factors` multiply, and any not `skipped` divides."""
    if len(words) > 8:
        raise Fault(span, "this unit has more than the limit of 8 parts")
    parts = []
    for index, word in enumerate(words):
        if index in skipped:
            continue
        part = _PART.fullmatch(word)
        if not part or part[1].casefold() not in spellings.NAMES or part[1] in spellings.MEGA:
            raise _unknown(span, word, index, names)
        power = Fraction(part[2] or 1)
        if abs(power) > 9:
            raise Fault(span, f"the power in `{word}` is too large for a unit")
        parts.append((spellings.NAMES[part[1].casefold()], power if index in factors else -power))
    return _combine(tuple(parts))


def _unknown(span: Span, word: str, index: int, names: Container[str]) -> Fault:
    stem = re.split(r"[\^*]", word)[0]
    if stem in names or stem in ("V", "R", "B"):
        hint = product_hint(span, f"* {span.text}")
        if index:
            hint = f"put spaces around the `/` that divides by `{stem}`"
        return Fault(span, f"`{stem}` is not a unit", hint)
    if stem in SUFFIXES and word == stem and not index:
        return Fault(span, f"`{stem}` is not a unit", suffix_hint(span, stem))
    part = _PART.fullmatch(word)
    stem, power = (part[1], part[2] or "") if part else (word, "")
    if hint := spellings.ambiguity(stem):
        return Fault(span, f"the unit `{stem}` is ambiguous", hint)
    hint = spellings.unknown_unit_hint(stem, power)
    return Fault(span, f"`{word}` is not a unit that we know", hint)


@functools.cache
def _combine(parts: tuple[tuple[str, Fraction], ...]) -> Unit:
    scale, dimension, name = _1, PLAIN.dimension, ""
    for base, power in parts:
        quantity = _registry().Quantity(_1, base).to_root_units()
        scale *= Fraction(Fraction(quantity.magnitude) ** power)
        powers = (quantity.dimensionality.get(kind, 0) for kind in ("[mass]", "[time]", "[length]"))
        dimension = tuple(d + p * power for d, p in zip(dimension, powers, strict=True))
        shown = abs(power) if name else power
        name += ("" if not name else "/" if power < 0 else "*") + base
        name += "" if shown == 1 else f"{float(shown):g}"
    return Unit(name, scale, dimension)


@functools.cache
def _registry() -> Any:
    import pint

    lines = [f"{name} = {definition}" for name, (definition, _) in spellings.DEFINITIONS.items()]
    return pint.UnitRegistry(lines, non_int_type=Fraction)
