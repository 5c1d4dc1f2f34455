"""Reads a block's entries by the table of keys."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.keys import KEYS
from mbpd_dsl.language.settings.lost_units import Units, UnitUse
from mbpd_dsl.language.source import Absence, Fault, Faults, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.values import Values

T = TypeVar("T")
KeyReader = Callable[["BlockReader", s.Node], Any]
"""Gives a key's value; or a dict, where that fills other fields than the one of its name."""

_RIVALS = {"cost": "cost_curve", "cost_curve": "cost"}  # to set one is to drop the other
_UNITS = {"": units.PLAIN, "h": units.HOUR, "kg": units.KG, "money": units.MONEY}
_UNITS |= {f"money/{name}": units.MONEY.per(_UNITS[name]) for name in ("h", "kg")}


@dataclass
class Reading:
    """What all the blocks of a file share. It notes the header of each part of the plant in
    `places`, and in `uses` each value that takes a unit."""

    values: Values
    faults: Faults
    products: list[str]
    overrides: Mapping[s.Block, dict[str, s.Node]]
    readers: Mapping[str, KeyReader]
    places: dict[int, Span] = field(default_factory=dict)
    uses: list[UnitUse] = field(default_factory=list)


class BlockReader:
    """Reads one block. It reports unknown, repeated and missing keys when it is made.

    `title` names it in messages. Its tables need an entry for each of its `users`. `unit` is that
    of its item, if that could be read, and `variables` has it under the name V or R.
    """

    def __init__(
        self, reading: Reading, block: s.Block, title: str = "", parent: "BlockReader | None" = None
    ) -> None:
        self.reading, self.values, self.faults = reading, reading.values, reading.faults
        self.block, self.title, self.keys = block, title, KEYS[block.kind]
        self.product = title if block.kind == "product" else None
        self.users: Sequence[str] = reading.products
        self.unit: units.Unit | None = None
        self.variables: dict[str, units.Unit] = {}
        self._read: dict[str, Any] = {}
        own, meant = self._entries()
        overrides = reading.overrides.get(block, {})
        for key in overrides.keys() & _RIVALS:
            own.pop(_RIVALS[key], None)
        self.nodes: dict[str, s.Node] = (parent.nodes if parent else {}) | own | overrides
        self._check_complete(meant | self.nodes.keys())

    def _entries(self) -> tuple[dict[str, s.Node], set[str]]:
        """Give the values by key, and the keys that any misspelt ones may stand for."""
        found, meant = dict[str, s.Node](), set[str]()
        for name, value in self.block.entries:
            key, place = name.text.casefold(), name.span
            if key not in self.keys:
                hint = _unknown_key_hint(key, self.keys)
                meant.update(k for k in self.keys if f"`{k}`" in hint)
                message = f"{_a(self.block.kind)} has no key `{name.text}`"
                self.faults.add(Fault(place, message, hint))
            elif key in found:
                hint = f"the first is on line {found[key].span.line}"
                self.faults.add(Fault(place, f"`{key}` is given twice", hint))
            else:
                found[key] = value
        return found, meant

    def _check_complete(self, given: set[str]) -> None:
        block = self.block
        if any(item.kind == "option" for item in block.items):
            given.add("time")
        if "cost_curve" in given:
            given.add("cost")
        if missing := {
            k: own.example for k, own in self.keys.items() if own.example and k not in given
        }:
            lines = "; ".join(f"{key} = {example}" for key, example in missing.items())
            lines = lines.replace("V", "R") if block.kind == "rate" else lines
            hint = f"add it with your own figure, as in `{lines}`"
            message = f"{block.span.text} has no `{'` and no `'.join(missing)}`"
            self.faults.add(Absence(block.span, message, hint))
        for item in block.items if block.kind != "stage" else ():
            if block.kind != "option" or item.kind == "option":
                message = f"{_a(item.kind)} belongs in a stage"
                self.faults.add(Fault(item.span, message, "move it there"))

    def __getitem__(self, key: str) -> Any:
        """Read a key, once. It is None if it is not given, or faulty, so that reading goes on."""
        if key not in self._read:
            self._read[key] = None
            if node := self.nodes.get(key):
                with self.faults.collect():
                    reader = self.reading.readers.get(key) or partial(read_plain, key=key)
                    self._read[key] = reader(self, node)
        return self._read[key]

    def fields(self, but: Iterable[str] = (), **defaults: Any) -> dict[str, Any]:
        """Read the keys that are given, as fields of the model, over the `defaults`."""
        found = defaults
        for key in (key for key in self.keys if key not in but and self[key] is not None):
            found |= self[key] if isinstance(self[key], dict) else {key: self[key]}
        return found

    def placed(self, part: T) -> T:
        self.reading.places[id(part)] = self.block.span
        return part

    def what(self, key: str) -> str:
        """Name a key's figure for a message."""
        return f"the {key} of {self.title}" if self.title else f"the {key.replace('_', ' ')}"

    def measure(self, node: s.Node, reader: Callable[..., T], unit: Units, what: str) -> T:
        """Read a value that takes a unit, with a method of `Values`."""
        self.reading.uses.append(UnitUse(reader, node, unit, what, [self.product]))
        return reader(self.values, node, unit, what, self.product)

    def measure_each(
        self, node: s.Node, reader: Callable[..., T], unit: Units, what: str, users: Sequence[str]
    ) -> tuple[Any, ...]:
        """Read such a value for each product. Any but the `users` take no time, room or money."""
        self.reading.uses.append(UnitUse(reader, node, unit, what, users))
        found = self.values.each_product(partial(reader, self.values, node, unit, what), users)
        unused = () if reader in (Values.time, Values.batch_cost) else 0.0
        return tuple(found.get(p, unused) for p in self.reading.products)


def read_plain(block: BlockReader, node: s.Node, key: str) -> Any:
    """Read a key by its definition alone. A plant's for its products gives a figure for each."""
    own, what = block.keys[key], block.what(key)
    if own.words:
        word = block.values.word(node, f"`{key}`", own.words)
        return word == "yes" if "yes" in own.words else word
    if block.block.kind == "plant" and key in KEYS["product"]:
        return block.measure_each(node, Values.number, _UNITS[own.unit], what, block.users)
    return block.measure(node, Values.number, _UNITS[own.unit], what)


def _a(kind: str) -> str:
    return f"an {kind}" if kind == "option" else f"a {kind}"


def _unknown_key_hint(key: str, known: Iterable[str]) -> str:
    if key in ("yield", "recovery", "conversion"):
        return "yields go into each `factor`, as in `factor = 720 L / (125 kg * 90 %)`"
    hint = suggest(key, known)
    if homes := [f"a {kind}" for kind, keys in KEYS.items() if key in keys and kind != "option"]:
        return f"it is a key of {' or '.join(homes)}; here, {hint}"
    return hint


def by_name(blocks: Iterable[s.Block], faults: Faults) -> dict[str, s.Block]:
    """File blocks under the key of their name. A repeat is reported and left out."""
    found: dict[str, s.Block] = {}
    for block in blocks:
        label, key = block.label, name_key(block.label.text)
        if not 0 < len(key) <= limits.NAME_LENGTH:
            message = f"a name is limited to 1..{limits.NAME_LENGTH} characters"
            faults.add(Fault(label.span, message))
        elif key in found:
            name = f"a tank after {label.text}" if block.kind == "tank" else f"`{label.text}`"
            hint = f"the first is on line {found[key].span.line}; names ignore letter case"
            faults.add(Fault(label.span, f"{name} is declared twice", hint))
        else:
            found[key] = block
    return found
