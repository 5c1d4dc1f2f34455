"""Tells what a workbook's number format does to the value that a cell holds."""

import re
from functools import lru_cache
from typing import NamedTuple

_ASIDE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
_ELAPSED = {"h": ("h", 24), "m": ("min", 1440), "s": ("s", 86_400)}


class NumberFormat(NamedTuple):
    """How a cell is shown: its value times `scale`, and `words` beside it.

    `kind` is `plain`, `percent`, `date`, or `odd` where we cannot tell what it shows. An elapsed
    time is `elapsed`; `bare` if it looks like a number, as `[h]` does; or `clock` for the text
    `30:30`, which may be minutes and seconds.
    """

    kind: str = "plain"
    scale: float = 1.0
    words: str = ""

    @property
    def is_elapsed(self) -> bool:
        return self.kind in ("elapsed", "bare", "clock")


@lru_cache(maxsize=1024)
def read_format(code: str) -> NumberFormat:
    """What a format does to positive numbers. It is odd if that depends on a condition."""
    code = re.sub(r"^\[=0\][^;]*;", "", code)
    first, *others = _SECTION.findall(code or "0")
    shown = _read_section(first)
    is_odd = re.search(r"\[[<>=]", code) and any(_read_section(x) != shown for x in others if x)
    return NumberFormat("odd") if is_odd else shown


def _read_section(section: str) -> NumberFormat:
    bare = re.sub("(?i)general|@", "0", _ASIDE.sub("", section))
    if elapsed := re.search(r"(?i)\[(h+|m+|s+)\]", re.sub('"[^"]*"', "", section)):
        unit, in_a_day = _ELAPSED[elapsed[1][0].lower()]
        return NumberFormat("elapsed" if re.search("(?i)[ms]", bare) else "bare", in_a_day, unit)
    has_digits = re.search("[0#?]", re.sub(r"(?i)s\.0+", "s", bare))
    if re.search(r"[^\W\d_]", bare) and not has_digits:
        return NumberFormat("date")
    marks = re.sub(r'\[[^\]]*\]|"[^"]*[^\W\d][^"]*"|\\[^\W\d]\\?[23]?', " ", section)  # no words
    adds_digits = re.search(r'[0#?][\\"!][0-9.,]|[0-9.,]"[0#?]|^[^/]*[1-9]', marks)
    if not has_digits or adds_digits or bare.count("%") > 1:
        return NumberFormat("odd")
    words = "".join(map("".join, _ASIDE.findall(section)))
    words += "".join(re.findall(r"[^\W\d_]+|[$£¥€₹₩‰]", re.sub("[eE][-+]", "", bare)))
    commas = "".join(re.findall("[0#?](,+)(?![0#?,])", bare))  # each divides by 1000
    kind = "percent" if "%" in bare else "plain"
    return NumberFormat(kind, 1000.0 ** -min(len(commas), 20), words.strip())


def as_code(digits: str, code: str) -> str:
    """A whole number as a format such as `000` or `"P-"00` shows it; else nothing."""
    section = _ASIDE.sub(
        lambda m: (m[1] or m[2] or "").replace("0", "\0"), _SECTION.findall(code)[0]
    )
    if not digits.isdigit() or "0" not in section or re.search("[.,%#?]", _ASIDE.sub("", code)):
        return ""
    rest = list(digits.zfill(places := section.count("0")))
    rest[: len(rest) - places + 1] = ["".join(rest[: len(rest) - places + 1])]
    return re.sub("0", lambda _: rest.pop(0), section).replace("\0", "0").strip()
