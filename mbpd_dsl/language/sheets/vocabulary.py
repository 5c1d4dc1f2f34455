"""Lists the words that we know in a sheet. They only spare warnings: any other word gets one."""

import math
import re
from typing import NamedTuple

from mbpd_dsl.language import units
from mbpd_dsl.language.units.spellings import other_sizes

UNKNOWN = math.nan  # a size that agrees with no other
PERIOD = "period"  # in years, since a demand for a year is taken to be for the horizon


class OwnWords(NamedTuple):
    """The plant's currency, and the words in its names, in lower case.

    `by_mass` says that they are read for a demand, a price or a factor, where `per batch` matters.
    """

    currency: str = ""
    names: frozenset[str] = frozenset()
    by_mass: bool = False


NO_WORDS = OwnWords()
AMOUNT = re.compile(r"(?!(19|20)..$|1$|10{2,}$|0+$)[0-9.]+")
YEAR = "(?i:a|y|yr|year|annum|jahr|an|año)"
UNIT_LABEL = re.compile(
    r"(?i:units?(?: of \w+)?|uom\.?|u/m|dimension|scal(?:e|ing)(?: factor)?|multiplier"
    r"|einheit|me|eenheid|unit[àé]s?|unidad(?:es?)?|[单単單]位|ед\. ?изм\.?) ?[:：]?"
)
"""What heads a row or a column of units."""
HOMONYMS = re.compile(
    r"(?i)\W*(\b(min|[sd]|t(?= \d\b)|second|day|week|month|quarter|year|shift)\b[\W\d]*)+"
)
"""Units that are ordinary words too: `Demand (min)` is the least demand."""

_PREFIX = "(mm|mc|[kmgcdμu])"
_SPELLINGS = (  # a unit of ours, a size in it, and the words for that; `/` is below the line
    (PERIOD, 1 / 12, "/(month|mo|monat|mois|mes)"),
    (PERIOD, 1 / 4, "/(quarter|qtr)"),
    (PERIOD, 12, "monthly|pcm"),
    (PERIOD, 4, "quarterly"),
    (PERIOD, UNKNOWN, "hourly|daily|weekly"),
    ("", 0.01, "%|percent|pct|wt%"),
    ("", 1e-3, "‰"),
    ("", 1e-6, "ppm"),
    ("", 10, "x10"),
    ("", 1e3, "k|thousand|tsd|tausend|millier|тыс"),
    ("", 1e6, "million|millionen|mio|млн"),
    ("", UNKNOWN, "mm?|mil|hundred|billion|bn|mln|mrd|lakh|crore|cent|ct|万|千"),
    ("t", 1, "tpa|tpy|te|jato|tonnen|tonelada|tonnellate|т|тонны?|吨|噸|トン"),
    ("t", UNKNOWN, "ton|tonnage|tp[mwdh]|kta|kiloton|oz|cwt|pound|[万千]吨"),
    ("t", UNKNOWN, f"{_PREFIX}(t|g|lb|ton|tonne|mol)s?(p[ay])?|mol"),
    ("kg", 1, "кг"),
    ("L", 1, "ltr|л"),
    ("L", UNKNOWN, f"gal|gallon|bbl|{_PREFIX}(l|gal|m3)(p[ay])?"),
    ("m3", 1, "м3"),
    ("h", 1, "std|stunden|heure|hora|ч|小时"),
    ("h", UNKNOWN, f"month|mo|monat|mois|quarter|year|yr|shift|{_PREFIX}s"),
    ("min", 1, "minut(en|o|i)|mn|мин|分钟"),
    ("d", 1, "tagen?|jour|día"),
)
_PLAIN = re.compile(
    r"""(?x) [^\w¢₠-₿#′]* | [0-9.]+ | [a-ik-pr-z] | [ivx]+ | [^\W\d]{1,4}-?[0-9]+[a-z]?
    | [0-9]+(st|nd|rd|th) | \#[0-9]+ | unit | \w{3,}(ing|ed|tion|sis|ment|ive|ical|[nu]al|tial|ary)
    | (in|of|at|on|for|from|to|by|and|or|the|with|without|all|each|no|not|only|see|new|old|max
    |maximum|minimum|mean|avg|average|median|typ|approx|ca|est|estimate|design|plan|budget|target
    |forecast|firm|copy|contract|base|case|low|mid|high|best|worst|upper|lower|first|last|total
    |net|gross|dry|wet|crude|pure|raw|final|incl|excl|annually|yearly|sd|standard|current|future
    |export|metric|us|product|api|batch|cycle|campaign|run|step|stage|phase|line|site|plant|lab
    |pilot|item|vessel|tank|reactor|fermenter|filter|dryer|column|centrifuge|autoclave|kettle|feed
    |out|hot|cold|heat|cool|cip|charge|discharge|load|unload|fill|drain|wash|rinse|hold|workup
    |time|demand|volume|size|factor|price|cost|yield|value|note|rev|draft|source|scenario|option)s?"""
)


def meaning(word: str, below: bool) -> tuple[str, float] | None:
    """The unit of ours that a word stands for, and its size in that. A scale has no unit."""
    key = word.casefold()
    if number := re.fullmatch(r"(1?0{3,9}|100|1e-?[0-9]{1,2}|0\.00+1)s?", key):
        return "", float(number[1]) or float(f"1{number[1]}")
    is_tag = re.fullmatch("[^m][0-9]+|m[4-9]|.*-[0-9]+", key)
    if not is_tag and word not in ("M", "MM") and units.is_unit(word) and units.named(word):
        return word, 1
    if len(sizes := other_sizes(word)) == 1 and key not in ("in", "mt"):
        return sizes[0][2], sizes[0][1]
    found = (x for x in _SPELLINGS if re.fullmatch(f"/?({x[2]})s?", "/" * below + key))
    return next(((unit, size) for unit, size, _ in found), None)


def is_plain(word: str, own: OwnWords, below: bool) -> bool:
    """Whether it is an everyday word, a tag such as `R-101`, or one of the plant's own."""
    key = word.casefold()
    if own.by_mass and below and word.isalpha() and len(word) > 1 and key != "product":
        return False
    return bool(_PLAIN.fullmatch(key)) or all(
        part in own.names or _PLAIN.fullmatch(part) for part in re.split("[-_]", key)
    )
