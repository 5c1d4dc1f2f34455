"""What a workbook's number format does to the value that a cell holds."""

import re
from functools import lru_cache
from typing import NamedTuple

_ASIDE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
_ELAPSED = {"h": ("h", 24), "m": ("min", 1440), "s": ("s", 86_400)}


class NumberFormat(NamedTuple):
    """A cell shows its value times `scale`, and `words` beside it.

    `kind` is `plain`, `percent`, `date`, `elapsed`, or `odd` where we cannot tell what it shows.
    """

    kind: str = "plain"
    scale: float = 1.0
    words: str = ""


@lru_cache(maxsize=1024)
def read_format(code: str) -> NumberFormat:
    section = _SECTION.findall(code)[0]  # that of positive numbers
    words = "".join(map("".join, _ASIDE.findall(section)))
    bare = re.sub("(?i)general|@", "0", _ASIDE.sub("", section))
    if elapsed := re.search(r"(?i)\[(h+|m+|s+)\]", re.sub('"[^"]*"', "", section)):
        unit, in_a_day = _ELAPSED[elapsed[1][0].lower()]
        return NumberFormat("elapsed", in_a_day, unit)
    has_digits = re.search("[0#?]", re.sub(r"(?i)s\.0+", "s", bare))
    if re.search(r"[^\W\d_]", bare) and not has_digits:
        return NumberFormat("date")
    adds_digits = re.search(r'[0#?](\\|")[0-9.,]|[0-9.,]"[0#?]|^[^/]*[1-9]', _no_brackets(section))
    has_condition = re.search(r"\[[<>=]", code) and len({*map(_scale, _SECTION.findall(code))}) > 1
    if (code and not has_digits) or adds_digits or has_condition or bare.count("%") > 1:
        return NumberFormat("odd")
    words += "".join(re.findall(r"[^\W\d_]+|[$£¥€₹₩]", re.sub("[eE][-+]", "", bare)))
    return NumberFormat("percent" if "%" in bare else "plain", _scale(section), words.strip())


def _no_brackets(section: str) -> str:
    """Without colours, locales, and words such as `"m3"`."""
    return re.sub(r'\[[^\]]*\]|"[^"]*[^\W\d][^"]*"|\\[^\W\d]\\?[23]?', " ", section)


def _scale(section: str) -> float:
    """Each comma after the last digit divides by 1000."""
    commas = re.findall("[0#?](,+)(?![0#?,])", _ASIDE.sub("", section))
    return 1000.0 ** -min(sum(map(len, commas)), 20)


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
