"""Lists our units, and hints at those that we do not read. No hint may change a unit's size."""

import difflib
import re

DEFINITIONS = {
    "kg": ("[mass]", "kgs kilogram kilograms"),
    "h": ("[time]", "hr hrs hour hours"),
    "m": ("[length]", "metre metres meter meters"),
    "s": ("h / 3600", "sec secs second seconds"),
    "min": ("h / 60", "mins minute minutes"),
    "d": ("24 * h", "day days"),
    "week": ("168 * h", "weeks wk"),
    "mg": ("kg / 1000000", "milligram milligrams"),
    "g": ("kg / 1000", "gram grams"),
    "t": ("1000 * kg", "tonne tonnes"),
    "lb": ("45359237 * kg / 100000000", "lbs"),
    "dm": ("m / 10", ""),
    "cm": ("m / 100", ""),
    "mm": ("m / 1000", "millimetre millimetres millimeter millimeters"),
    "inch": ("254 * m / 10000", "inches"),
    "ft": ("3048 * m / 10000", "foot feet"),
    "L": ("m ** 3 / 1000", "ℓ litre litres liter liters"),
    "mL": ("L / 1000", "millilitre millilitres milliliter milliliters"),
    "hL": ("100 * L", ""),
    "USgal": ("231 * inch ** 3", "US_gal gal_US USgallon USgallons US_gallon US_gallons"),
    "impgal": ("454609 * L / 100000", "imp_gal gal_imp UKgal UK_gal imperial_gallon"),
    "W": ("kg * m ** 2 / s ** 3", "watt watts"),
    "kW": ("1000 * W", "kilowatt kilowatts"),
    "hp": ("550 * ft * lb * 980665 * m / 100000 / s ** 3", "horsepower"),
    "kJ": ("kW * s", ""),
    "kWh": ("kW * h", ""),
}
NAMES = {
    alias.casefold(): name
    for name, (_, aliases) in DEFINITIONS.items()
    for alias in (name, *aliases.split())
}
_AMBIGUOUS = {
    "ton tons": (
        "write `t` if it is 1000 kg; else convert the figure: a US ton is 2000 lb, an imperial "
        "one 2240 lb"
    ),
    "mt": "write `t` if it is the metric ton of 1000 kg; else convert: a megatonne is 1e6 t",
    "gal gallon gallons": (
        "write `USgal` for the US gallon of 3.785 L, or `impgal` for the imperial one of 4.546 L"
    ),
    "gpm": "write `USgal/min` for US gallons, or `impgal/min` for imperial ones",
    "year years yr y a annum month months": (
        "a plant runs for only part of it: give the horizon as the hours that it runs, and the "
        "demand as the whole mass to make within the horizon"
    ),
}
_MEGALITRE = "write `mL` if it is millilitres; else convert the figure: a megalitre is 1000 m3"
MEGA = {
    "ML": _MEGALITRE,
    "Ml": _MEGALITRE,
    "Mm": "write `mm` if it is millimetres",
    "Mg": "write `mg` if it is milligrams, or `t` if it is megagrams",
}
"""Spellings that would pass for milli if letter case were ignored."""

_PREFIXES = (  # symbols, name, power of ten, and the units that the symbols go with
    ("G", "giga", 9, "g t L W"),
    ("M", "mega", 6, "g L m W"),
    ("k K", "kilo", 3, "t L m lb"),
    ("h", "hecto", 2, "g m"),
    ("da", "deca", 1, "g L"),
    ("d", "deci", -1, "g t L"),
    ("c", "centi", -2, "g L"),
    ("m", "milli", -3, "s W"),
    ("u µ μ mc", "micro", -6, "g L m s"),
    ("n", "nano", -9, "g L s"),
)
_OTHERS = {
    "oz ounce ounces": (28.349523125, "g"),
    "in": (1, "inch"),
    "yd yard yards": (3, "ft"),
    "cc ccm": (1, "mL"),
    "cbm": (1000, "L"),
    "kilo kilos": (1, "kg"),
    "fortnight fortnights": (14, "d"),
}
_COMMON = (
    "units are h, min, s, d; kg, g, t, lb; L, mL, m3; m2; m, ft; kW, hp; "
    "and quotients such as L/m2/h"
)


def ambiguity(stem: str) -> str:
    """What to write for a unit of several meanings; empty for any other word."""
    hints = (hint for words, hint in _AMBIGUOUS.items() if stem.casefold() in words.split())
    return MEGA.get(stem) or next(hints, "")


def unknown_unit_hint(stem: str, power: str) -> str:
    """The hint for a word that is no unit of ours: its size in one, a slip, or the list."""
    exponent = float(power or 1)
    if abs(exponent) <= 9 and (sizes := other_sizes(stem)):
        facts = [f"1 {word}{power} is {k**exponent:.12g} {unit}{power}" for word, k, unit in sizes]
        return f"convert the figure: {', and '.join(facts)}"
    # Only a long word can be taken for a slip: in a symbol, each letter sets the size.
    word = stem.casefold()
    spellings = [*NAMES, *" ".join(_AMBIGUOUS).split()]
    alike = [
        w for w in spellings if len(w) > 3 and w[0] == word[:1] and abs(len(w) - len(word)) < 2
    ]
    close = difflib.get_close_matches(word, alike, cutoff=0.8) if len(word) > 3 else []
    if len({NAMES.get(spelling) for spelling in close}) == 1 and close[0] in NAMES:
        return f"did you mean `{close[0]}{power}`?"
    return f"{_COMMON}; convert the figure to one of them"


def other_sizes(word: str) -> list[tuple[str, float, str]]:
    """The readings of a unit that is not ours, each with its size in one that is."""
    folded = word.casefold()
    found = [(word, *size) for words, size in _OTHERS.items() if folded in words.split()]
    for symbols, name, power, bases in _PREFIXES:
        rest = folded.removeprefix(name)
        if rest != folded and (base := NAMES.get(rest) or NAMES.get(rest.removesuffix("s"))):
            found.append((word, 10.0**power, base))
        for symbol in symbols.split():
            spelled = re.sub("^M", "m", word) if symbol == "m" else word  # `MM`: mega, or milli?
            base = NAMES.get(spelled[len(symbol) :].casefold())
            if spelled.startswith(symbol) and base and base in bases.split():
                found.append((spelled, 10.0**power, base))
    return found
