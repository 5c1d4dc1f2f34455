"""Users' names as identifiers in generated code."""

import keyword
import re
import unicodedata
from collections.abc import Iterable


class Identifiers:
    """Hands out distinct identifiers that look like the names they stand for."""

    def __init__(self, taken: Iterable[str] = (), *, ascii_only: bool = False) -> None:
        self._taken = {_folded(name) for name in taken}
        self._ascii_only = ascii_only

    def claim(self, name: str, fallback: str, suffixes: Iterable[str] = ("",)) -> str:
        """An identifier for `name` that is new with each of `suffixes`, in any letter case."""
        stem = self._stem(name) or fallback
        if not stem.isidentifier():
            stem = f"{fallback}_{stem}"
        return self._unique(stem, suffixes)

    def take(self, identifier: str) -> bool:
        """Keep an identifier from being handed out. Gives whether it was still free."""
        free = _folded(identifier) not in self._taken
        self._taken.add(_folded(identifier))
        return free

    def _unique(self, stem: str, suffixes: Iterable[str] = ("",)) -> str:
        endings = list(suffixes)
        candidate, count = stem, 1
        while keyword.iskeyword(candidate) or any(
            _folded(candidate + ending) in self._taken for ending in endings
        ):
            count += 1
            candidate = f"{stem}_{count}"
        self._taken.update(_folded(candidate + ending) for ending in endings)
        return candidate

    def constant(self, *words: str) -> str:
        """A new identifier in capitals, from words that each start with a letter."""
        return unicodedata.normalize("NFKC", self._unique("_".join(map(self._stem, words))).upper())

    def own_constant(self, name: str, fallback: str) -> str:
        """Likewise, from a name that may start with anything."""
        return (
            self.constant(name)
            if self._stem(name).isidentifier()
            else self.constant(fallback, name)
        )

    def _stem(self, name: str) -> str:
        if self._ascii_only:
            name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        name = unicodedata.normalize("NFKC", name.lower())  # as Python reads identifiers
        name = "".join(c if f"a{c}".isidentifier() and c.isprintable() else "_" for c in name)
        return re.sub("_+", "_", name)[:24].strip("_")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name.upper()).casefold()
