"""Users' names as identifiers in generated code."""

import keyword
import re
import unicodedata
from collections.abc import Iterable
from itertools import count


class Identifiers:
    """Hands out distinct identifiers that look like the names they stand for.

    None is among those `taken`, and each starts with the `prefix`.
    """

    def __init__(
        self, taken: Iterable[str] = (), *, ascii_only: bool = False, prefix: str = ""
    ) -> None:
        self._taken, self._ascii_only, self._prefix = set(taken), ascii_only, prefix
        self._outer, self._inner = set[str](), set[str]()
        self._records = [self._taken]

    def scope(self) -> "Identifiers":
        """The identifiers within a function. None hides one of these, earlier or later."""
        scope = Identifiers(ascii_only=self._ascii_only, prefix=self._prefix)
        scope._outer = self._taken
        scope._records.append(self._inner)
        return scope

    def claim(self, name: str, fallback: str) -> str:
        """A new identifier for `name`. The `fallback` starts it where the name cannot."""
        stem = self._stem(name) or fallback
        return self._unique(stem if stem.isidentifier() else f"{fallback}_{stem}")

    def variable(self, *words: str) -> str:
        """A new identifier in small letters, made of the words."""
        return self._unique(self._joined(words))

    def constant(self, *words: str) -> str:
        """A new identifier in capitals, made of the words."""
        return self._unique(unicodedata.normalize("NFKC", self._joined(words).upper()))

    def _joined(self, words: Iterable[str]) -> str:
        stem = "_".join(map(self._stem, words))
        return stem if stem.isidentifier() else f"the_{stem}"

    def _unique(self, stem: str) -> str:
        names = (self._prefix + stem + f"_{k}" * (k > 1) for k in count(1))
        name = next(filter(self._is_free, names))
        for record in self._records:
            record.add(name)
        return name

    def _is_free(self, name: str) -> bool:
        is_taken = name in self._taken or name in self._outer or name in self._inner
        return not (is_taken or keyword.iskeyword(name))

    def _stem(self, name: str) -> str:
        if self._ascii_only:
            name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        name = unicodedata.normalize("NFKC", name.lower())  # as Python reads identifiers
        name = "".join(c if f"a{c}".isidentifier() and c.isprintable() else "_" for c in name)
        return re.sub("_+", "_", name)[:24].strip("_")
