"""Rules that count open gates: one option of a stage, one way to supply an item, so many tanks."""

from collections.abc import Iterable, MutableSequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mbpd_dsl.program.algebra import Unknowns
from mbpd_dsl.program.keys import Key


class GateGroup(NamedTuple):
    """Gates of which at most `most` are open. With `most` None, just one is; or, where there is a
    `parent` and that is closed, none."""

    gates: tuple[int, ...]
    parent: int | None
    most: int | None


@dataclass(frozen=True, eq=False)
class Tally:
    """A `GateGroup` for each key of `index`, of the gates that share it."""

    name: str
    index: str
    meaning: str
    gates: Unknowns
    parent: Unknowns | None = None
    most: int | None = None

    @cached_property
    def groups(self) -> dict[Key, GateGroup]:
        found: dict[Key, list[int]] = {}
        for key, n in self.gates.entries.items():
            found.setdefault(key.only(self.index), []).append(n)
        return {
            key: GateGroup(tuple(own), self._parent(key), self.most) for key, own in found.items()
        }

    def _parent(self, key: Key) -> int | None:
        return self.parent.entries[key.only(self.parent.index)] if self.parent else None


def propagate(
    groups: Iterable[GateGroup], low: MutableSequence[float], high: MutableSequence[float]
) -> bool:
    """Open and close the gates that must be. False if the groups cannot be kept."""
    changed = True
    while changed:
        changed = False
        for gates, parent, most in groups:
            opened, free = sum(low[n] for n in gates), [n for n in gates if low[n] < high[n]]
            least, greatest = (1.0, 1.0) if parent is None else (low[parent], high[parent])
            least, greatest = (least, greatest) if most is None else (0, most)
            if opened > greatest or opened + len(free) < least:
                return False
            if parent is not None and least < greatest and (opened or not free):
                low[parent] = high[parent] = opened
            elif free and greatest == opened:
                for n in free:
                    high[n] = 0.0
            elif free and least == opened + len(free):
                low[free[0]] = 1.0
            else:
                continue
            changed = True
    return True
