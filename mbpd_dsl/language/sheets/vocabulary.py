"""The words that we know in a sheet. These lists only spare warnings: any other word gets one."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from mbpd_dsl.language import units

UNKNOWN = math.nan  # a size that agrees with no other


class OwnWords(NamedTuple):
    """The plant's currency, and the words in its names, in lower case."""

    currency: str = ""
    names: frozenset[str] = frozenset()


NOBODY = OwnWords()
AMOUNT = re.compile(r"(?!(19|20)..$|10*$|0+$)[0-9.]+")
PERIODS = {  # in years, since a demand for a year is taken to be for the horizon
    **dict.fromkeys(["a", "y", "yr", "year", "annum", "jahr", "an", "yearly", "annually"], 1.0),
    **dict.fromkeys(["month", "mo", "monthly"], 1 / 12),
    **dict.fromkeys(["quarter", "quarterly"], 1 / 4),
    **dict.fromkeys(["hourly", "daily", "weekly"], UNKNOWN),
}
ALSO_WORDS = re.compile(r"(?i)\W*(\b(min|[sd]|second|day|week|month|year|shift)\b[\W\d]*)+")
"""`Demand (min)` is the least demand."""

_SCALES = {"% percent pct wt%": 0.01, "‰": 1e-3, "ppm": 1e-6, "k thousand tsd": 1e3}
_SCALES |= {"million mio": 1e6, "hundred billion bn mln mrd lakh crore cent ct 万 千": UNKNOWN}
_SPELLINGS = {
    "t": ("tpa tpy te tonnen т", "ton kta ktpa kton kiloton mtpa oz cwt pound"),
    "kg": ("kilo кг", ""),
    "L": ("ltr л", "gal gallon bbl"),
    "m3": ("cbm м3", ""),
    "h": ("std stunden heures horas ч", "month mo year yr shift"),
    "min": ("minuten minutos mn мин", ""),
    "d": ("tage jours", ""),
}
_PREFIXED = re.compile(r"(?:MM|mm|mc|[kKmMGcdμu])(t|g|[lL]|lbs?|gal|tonnes?|tons?|s|m3)(?:p[ay])?")
_PLAIN = re.compile(
    r"""(?x) \W* | [0-9.]+ | [a-jn-z] | [ivx]+ | [^\W\d]{1,4}-?[0-9]+[a-z]? | [0-9]+(st|nd|rd|th)
    | \w{3,}(ing|ed|tion|sis|ment|ive|ical) | (in|of|at|on|for|from|to|by|and|or|the|with|without
    |all|each|no|not|only|see|new|old|max|maximum|minimum|mean|avg|average|median|typ|nominal|approx
    |est|estimate|actual|design|plan|budget|target|forecast|firm|contract|base|case|low|mid|high|best
    |worst|upper|lower|first|last|total|net|gross|dry|wet|crude|pure|raw|final|incl|excl|annual|sd
    |metric|us|product|api|batch|batche|cycle|campaign|run|step|stage|phase|line|site|plant|lab|pilot
    |unit|item|vessel|reactor|fermenter|tank|filter|dryer|column|feed|out|hot|cold|wash|rinse|hold
    |time|demand|volume|size|factor|price|cost|yield|value|note|rev|draft|source|scenario|option)s?"""
)


def scale_of(word: str) -> float | None:
    """The number that a word multiplies by: `1000`, `000s`, `Mio`."""
    key = word.casefold().removesuffix("s")
    if re.fullmatch("1?0{3,9}|100s|1e-?[0-9]{1,2}", key) or word == "100":
        return float(key if key[0] == "1" else f"1{key}")
    if word in ("M", "MM"):
        return UNKNOWN
    return next((size for words, size in _SCALES.items() if key in words.split()), None)


def readings(word: str) -> Iterator[tuple[str, float]]:
    """Units of ours that a word may be, each with its size in that unit."""
    key = word.casefold()
    if units.is_unit(word) and not re.fullmatch("[^m][0-9]+|m[4-9]", key):  # `T2` is a tag
        yield word, 1
    for name, (same, others) in _SPELLINGS.items():
        for words, size in ((same, 1), (others, UNKNOWN)):
            if not {key, key.removesuffix("s")}.isdisjoint(words.split()):
                yield name, size
    if len(sizes := units.other_sizes(word)) == 1 and key not in ("in", "mt"):
        yield sizes[0][2], sizes[0][1]
    if prefixed := _PREFIXED.fullmatch(word) or _PREFIXED.fullmatch(key):
        yield from ((name, UNKNOWN) for name, _ in readings(prefixed[1]))


def is_plain(word: str, own: OwnWords) -> bool:
    """Whether it is an everyday word, a tag such as `R-101`, or one of the plant's own."""
    key = word.casefold()
    return bool(_PLAIN.fullmatch(key)) or all(
        part in own.names or _PLAIN.fullmatch(part) for part in key.split("-")
    )
