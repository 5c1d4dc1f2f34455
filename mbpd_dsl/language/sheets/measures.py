"""Reads a sheet's words as a unit. A word that is not plain is one, if only of unknown size."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from mbpd_dsl.language import units
from mbpd_dsl.language.sheets import vocabulary
from mbpd_dsl.language.sheets.vocabulary import AMOUNT, HOMONYMS, PERIOD, YEAR, OwnWords
from mbpd_dsl.language.units.money import currency_in, worth

_PLAIN = units.PLAIN.dimension
_TOKEN = re.compile(
    r"10?[eE]-?[0-9]{1,2}|[0-9.]*[0-9](?:(?:s|(?<!0)(?:st|nd|rd)|th)\b)?|%|[^\s·⋅*×()\[\]'’,;:]+"
)
_RESPELLINGS = (
    ("(?<![mм⁻])(?<!ft)(?<!10)[¹²³⁴⁵⁶⁷⁸⁹]+|[†‡]", ""),  # footnotes
    (r"[0-9]* ?°[CF]?|[0-9.,]*[0-9] ?(?:m?bar[ag]?|psi[ag]?|[hkM]?Pa|atm|rpm)\b", ""),  # conditions
    ("(?<=10)(?=[⁻¹²³⁴⁵⁶⁷⁸⁹])", "^"),
    (r"(?<=[0-9])[,.' ](?=000)|\bp\.? ?a\b\.?", ""),
    (r"(?<=\w\w\w)[-.](?=[^\W\d])|(?<=[a-z]{3})(?=[A-Z][a-z])", "_"),  # `demand.kg`, `DemandKt`
    (r"\.(?![0-9])", " "),
    (r"(?:10(?:\^|\*\*)|\b1[eE]\+?)(?=[-−⁻]?\w)", "1e"),
    (r"(?:\b[xX]|[×*]) ?10\b", " x10"),
    (r"\b(?:Per|pro|par|por) ", "per "),
    ("[万千]?(?:吨|噸|トン)|分钟|小时", r" \g<0>"),
    (r"([$£€])([kKM])\b", r"\2\1"),
)
_SAYS_NOTHING = re.compile(  # `x` before a scale, a purity, and `per year`
    rf"\b[xX] ?(?=1(?!0\b))|[0-9.]*[1-9]0? ?%|(?:/|\bper) ?{YEAR}\b|\b{YEAR}\^?-1\b"
)


class _Word(NamedTuple):
    """A word as a unit. Its `scale` is a guess unless it is `certain`; `unread`, it has no kind."""

    name: str
    scale: float = math.nan
    dimension: units.Dimension = _PLAIN
    certain: bool = False
    unread: bool = False


@dataclass(frozen=True)
class Measure:
    """A number times powers of units."""

    parts: tuple[tuple[_Word, float], ...] = ()
    multiple: float = 1.0

    def __mul__(self, other: "Measure") -> "Measure":
        powers: dict[_Word, float] = {}
        for unit, power in self.parts + other.parts:
            powers[unit] = powers.get(unit, 0) + power
        return Measure(tuple(p for p in powers.items() if p[1]), self.multiple * other.multiple)

    def __pow__(self, power: float) -> "Measure":
        return Measure(tuple((u, p * power) for u, p in self.parts), self.multiple**power)

    def __str__(self) -> str:
        def shown(sign: int) -> list[str]:
            parts = ((unit.name, sign * power) for unit, power in self.parts)
            return [name if p == 1 else f"{name}^{p:g}" for name, p in parts if p > 0]

        above, below = " ".join(shown(1)), shown(-1)
        return "/".join([above, *below]) if above else " ".join(f"per {x}" for x in below) or "1"

    @property
    def dimension(self) -> tuple[float, ...]:
        return tuple(round(sum(u.dimension[k] * p for u, p in self.parts), 9) for k in range(3))

    @property
    def kinds(self) -> dict[tuple[units.Dimension, bool], float]:
        """The size of each kind of unit, by whether it is above the line."""
        return {(u.dimension, power > 0): u.scale for u, power in self.parts if any(u.dimension)}

    @property
    def certain(self) -> "Measure":
        """The part whose size is known."""
        return Measure(tuple(part for part in self.parts if part[0].certain), self.multiple)

    @property
    def is_evident(self) -> bool:
        """Whether it is a unit or a scale for sure, whatever its size."""
        return not any(unit.unread for unit, _ in self.parts)

    def size_in(self, other: "Measure") -> float:
        """How many of `other` make one of this; NaN if that is not known.

        Where the dimensions differ, only units of a kind that both have on the same side of the
        line are compared: `min/kg` is 1/60 of `h m2/kg`.
        """
        if self.dimension == other.dimension:
            ratio = self * other**-1
            return ratio.multiple * math.prod(u.scale**p for u, p in ratio.parts)
        if self.kinds and self.kinds.keys().isdisjoint(other.kinds):
            return 1.0
        sizes = other.kinds | {(_PLAIN, True): 1.0, (_PLAIN, False): 1.0}
        alike = ((u.scale / sizes.get((u.dimension, p > 0), u.scale), p) for u, p in self.parts)
        return self.multiple * math.prod(ratio**power for ratio, power in alike)


def measure_of(unit: units.Unit) -> Measure:
    """A unit of the plant, in which money is a plain multiple."""
    words = [word if units.is_unit(word) else "1" for word in unit.name.split("/")]
    parts = (read_measure("/".join(words)) or Measure()).parts
    return Measure(parts, round(float(unit.scale) / math.prod(u.scale**p for u, p in parts), 12))


def spelt_out(text: str) -> str:
    """The text with plain signs and numbers, and one spelling for each way to join units."""
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())


@lru_cache(maxsize=4096)
def read_measure(text: str, own: OwnWords = vocabulary.NO_WORDS) -> Measure | None:
    """The unit that a text states; None if all of its words are plain."""
    found = []
    text = _SAYS_NOTHING.sub("", spelt_out(text[:100]))
    sides = [_TOKEN.findall(side) for side in re.split(r"/|\bper\b", text)]
    has_unit = any((x := _read_word(w, own, False)) and x.kinds for words in sides for w in words)
    for below, words in enumerate(sides):
        parts = [_read_word(word, own, bool(below)) for word in words]
        for k, (word, part) in enumerate(zip(words, parts, strict=True)):
            is_count = AMOUNT.fullmatch(word) and any(parts[k + 1 : k + 2])  # `25 kg` bags
            is_short = not part and len(words) == 1 and len(word) < 3 and word[0].isalpha()
            is_symbol = has_unit or word == "to" or (own.by_mass and text == "B")  # tonne, billion
            if is_count or (is_short and is_symbol):  # `c/kg`
                part = _of(_Word(word, unread=True))
            if part and (part.is_evident or not (below and any(parts[:k]))):  # `L/kg SM`
                found.append(part ** (-1 if below else 1))
    return math.prod(found, start=Measure()) if found else None


def is_measure(text: str) -> bool:
    """Whether a text is a unit and nothing else, as `Time min` and `300 000` are not."""
    first, *rest = re.sub(r"(?i)^\W*(in|metric|us|short|long) ", "", text).split(" ")
    found = len(text) <= 40 and re.search(r"[^\d\s.,'’+-]", text) and read_measure(text)
    if not (found and found.is_evident) or text in ("D", "G", "H", "S"):  # `Line`: `G`
        return False
    if rest and (HOMONYMS.fullmatch(first) or HOMONYMS.fullmatch(text)):
        return bool({"/", "per"} & {*rest} or read_measure(rest[0]))
    return bool(read_measure(first) or first in ("per", "x", "10"))


@lru_cache(maxsize=4096)
def _read_word(word: str, own: OwnWords, below: bool) -> Measure | None:
    if inverse := re.fullmatch(r"(?![A-KM-Z]-|L-[23])(.*[^\de^])\^?(-[1-3])", word):  # no `T-1`
        unit = _read_word(inverse[1], own, True)
        return unit ** int(inverse[2]) if unit and unit.is_evident else None
    if money := worth(word, own.currency or currency_in(word)):
        return Measure(multiple=money)
    if not (meaning := vocabulary.meaning(word, below)):
        is_plain = not currency_in(word) and vocabulary.is_plain(word, own, below)
        return None if is_plain else _of(_Word(word, unread=not currency_in(word)))
    name, size = meaning
    ours, is_certain = units.named(name) or units.PLAIN, name != PERIOD and not math.isnan(size)
    if is_certain and not name:
        return Measure(multiple=size)
    scale = vocabulary.UNKNOWN if math.isnan(size) else float(ours.scale) * size
    return _of(_Word(ours.name if size == 1 else word, scale, ours.dimension, is_certain))


def _of(unit: _Word) -> Measure:
    return Measure(((unit, 1),))
