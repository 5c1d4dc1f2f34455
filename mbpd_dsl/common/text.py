"""Users' names as keys and as plain text; and figures to show."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context


def name_key(name: str) -> str:
    """What two spellings of one name share, whatever their case, spacing or form of accents."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def setting_parts(setting: str) -> tuple[str, str]:
    """The name and the value of `NAME=VALUE`. A name may hold `=` before its last dot."""
    dotted = re.fullmatch(
        r"""(?s)(\s*["'“‘][^\n]*?["'”’]\.[^=]*|[^{(]*?\.[a-z_]+\s*)=(.*)""", setting
    )
    name, value = dotted.groups() if dotted else setting.partition("=")[::2]
    return name.strip(), value.strip()


def printable(text: str) -> str:
    """The text on one line, without control characters: safe in a comment or on a terminal."""
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text)


def listed(names: Sequence[str]) -> str:
    """The names as a sentence has them: `a, b and c`."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounded(value: float, digits: int, *, up: bool) -> float:
    """Round up or down to so many significant digits."""
    return float(Context(digits, ROUND_CEILING if up else ROUND_FLOOR).create_decimal(repr(value)))


def raised(variable: str, power: float, exponent: Callable[[float], str] = "^{:g}".format) -> str:
    """Write ` * variable^power`, or the same more simply."""
    sign, size = "*" if power > 0 else "/", abs(power)
    return f" {sign} {variable}{'' if size == 1 else exponent(size)}" if power else ""
