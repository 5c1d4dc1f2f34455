"""The plant's currency as a unit: it is worth 1, and has no dimension."""

import re

SIGNS = "$£¥€₹₩"
_CODES = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "₹": "inr", "₩": "krw"}
_CODES |= {"$": "usd", "us$": "usd", "dollar": "usd", "dollars": "usd"}
_MULTIPLES = {"": 1, "k": 1000, "K": 1000, "M": 1_000_000}
_COMMON = "EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|KRW|CAD|AUD|NZD|SGD|HKD|BRL|MXN|SEK|NOK|DKK|PLN|CZK|ZAR"
_MONEY = re.compile(rf"([kKmM]??)([A-Z]{{0,3}}?[{SIGNS}]|(?i:{_COMMON}|euros?|dollars?))")


def worth(word: str, currency: str) -> int | None:
    """How much of `currency` one `word` is: 1000 for `kEUR` in EUR. None for any other word."""
    for prefix, multiple in _MULTIPLES.items():
        if currency and word.startswith(prefix) and _code(word[len(prefix) :]) == _code(currency):
            return multiple
    return None


def currency_in(word: str) -> str:
    """The well-known currency that a word is, perhaps after `k` or `M`; or else nothing."""
    return found[2] if (found := _MONEY.fullmatch(word)) else ""


def other_currency(word: str, currency: str) -> tuple[str, str]:
    """The message and the hint for a word of money that the plant's `currency` does not cover."""
    own = currency_in(word)
    if not currency:
        name = own if own.isalpha() else f'"{own}"'
        hint = f"add `currency = {name}` to the plant block"
        return f"`{word}` is money, and the plant has no currency", hint
    if _code(own) == _code(currency):
        return f"the unit `{word}` is ambiguous", f"if it means millions, write `M{own}`"
    hint = f"no currency is converted: multiply the figure by your rate, and give it in {currency}"
    return f"`{word}` is not the plant's currency, {currency}", hint


def _code(currency: str) -> str:
    return _CODES.get(currency.casefold(), currency.casefold())
