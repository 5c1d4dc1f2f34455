"""Units as sheets write them, which is more freely than a plant may: `m2 h/kg`, `1000 t/yr`."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from mbpd_dsl.language import units

_UNKNOWN = math.nan  # a size that agrees with no other
_OTHER_UNITS = {  # each with its size in one of ours, or as a plain multiple
    word: meaning
    for words, meaning in {
        "kt ktonne ktonnes kilotonne kilotonnes kta ktpa": ("t", 1e3),
        "tpa tpy te tonnen т": ("t", 1),
        "ton tons mt mtpa kton ktons kiloton kilotons oz cwt klb": ("t", _UNKNOWN),
        "kilo kilos кг": ("kg", 1),
        "μg ug mcg": ("mg", 1e-3),
        "kl cbm м3": ("m3", 1),
        "ltr л": ("L", 1),
        "dl": ("L", 0.1),
        "cl": ("L", 0.01),
        "μl ul": ("mL", 1e-3),
        "gal gals gallon gallons bbl": ("L", _UNKNOWN),
        "std stunden heures horas ч": ("h", 1),
        "minuten minutos mn мин": ("min", 1),
        "tage jours": ("d", 1),
        "ms": ("s", 1e-3),
        "month months mo year years yr yrs shift shifts": ("h", _UNKNOWN),
        "% percent pct wt% cent cents ct": ("", 0.01),
        "‰": ("", 1e-3),
        "ppm": ("", 1e-6),
        "k thousand thousands tsd 000 000s 1000s": ("", 1e3),
        "million millions mio": ("", 1e6),
    }.items()
    for word in words.split()
}
_MEGA = {"Mg": ("t", 1), "ML": ("m3", 1e3), "Ml": ("m3", 1e3)}
MONEY = re.compile(r"(k|m|)(?:us)?(?:[$€£¥₹]|usd|eur|euros?|gbp|chf|jpy|cny|inr|dollars?)(k|m|)")
_FILLER = re.compile(
    "in|of|approx|total|net|gross|dry|wet|product|api|metric|us|short|long|20[1-9][0-9]"
)
_YEAR = {"a", "y", "yr", "year", "annum"}  # below the line: a demand is for the horizon


class _Unit(NamedTuple):
    name: str
    scale: float
    dimension: units.Dimension


@dataclass(frozen=True)
class Measure:
    """A number times powers of units."""

    parts: tuple[tuple[_Unit, float], ...] = ()
    multiple: float = 1.0

    def __mul__(self, other: "Measure") -> "Measure":
        powers: dict[_Unit, float] = {}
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
    def kinds(self) -> set[units.Dimension]:
        """Those of the units above the line."""
        return {unit.dimension for unit, power in self.parts if power > 0}

    def size_in(self, other: "Measure") -> float:
        """How many of `other` make one of this.

        Where the dimensions differ, only units of a kind that both have on the same side of the
        line are compared: `min/kg` is 1/60 of `h m2/kg`.
        """
        if self.dimension == other.dimension:
            ratio = self * other**-1
            return ratio.multiple * math.prod(u.scale**p for u, p in ratio.parts)
        kinds = {(unit.dimension, power > 0): unit.scale for unit, power in other.parts}
        ratios = [
            (unit.scale / kinds[unit.dimension, power > 0]) ** power
            for unit, power in self.parts
            if (unit.dimension, power > 0) in kinds
        ]
        return self.multiple * math.prod(ratios) if ratios or not self.parts else 1.0


@lru_cache(maxsize=4096)
def read_measure(text: str) -> Measure | None:
    """The unit that the whole text is, if it is one."""
    if len(text) > 40 or re.fullmatch(r"\W*[1-9][0-9]{0,2}\W*", text):  # a footnote
        return None
    text = unicodedata.normalize("NFKC", re.sub("10(?=[³⁶])", "10^", text)).replace("−", "-")
    text = re.sub(r"\b[xX] ?(?=1)|(?<=[0-9])[,.' ](?=000)|\bp\.? ?a\b\.?|\.(?![0-9])", "", text)
    text = re.sub(r"10(?:\^|\*\*)([1-9])|1[eE]\+?([1-9])", lambda m: f" 1e{m[1] or m[2]} ", text)
    found, is_unit = Measure(), False
    for below, side in enumerate(re.split(r"/|\b[Pp]er\b", text)):
        words = re.findall(r"1e[1-9]|[0-9]+s?\b|[0-9]+|[^\s·⋅*×()\[\]'’]+", side)
        for word in (w for w in words if not _FILLER.fullmatch(w.casefold())):
            if below and word.casefold() in _YEAR:
                continue
            if part := _word(word):
                found, is_unit = found * part ** (-1 if below else 1), True
            elif not below:  # below the line, any word will do: `per batch`
                return None
    return found if is_unit else None


def _word(word: str) -> Measure | None:
    key = word.casefold()
    if re.fullmatch("100{1,8}|1e[1-9]", key):
        return Measure(multiple=float(key))
    if money := MONEY.fullmatch(key):
        return Measure(multiple={"k": 1e3, "m": 1e6, "": 1}[money[1] or money[2]])
    name, size = _MEGA.get(word) or _OTHER_UNITS.get(key, (word, 1))
    if not name:
        return Measure(multiple=size)
    power = 1
    if inverse := re.fullmatch(r"(.+?)\^?(-[1-3])", name):
        name, power = inverse[1], int(inverse[2])
    if not units.is_unit(name) or not (unit := units.named(name)):
        return None
    shown = unit.name if size == 1 else word
    return Measure(((_Unit(shown, float(unit.scale) * size, unit.dimension), power),))
