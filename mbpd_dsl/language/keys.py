"""The keys of each block, and one block's entries by key."""

from collections.abc import Callable, Iterable
from typing import Concatenate, ParamSpec, TypeVar

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits
from mbpd_dsl.language.source import Absence, Fault, Faults
from mbpd_dsl.language.syntax import nodes as s

T = TypeVar("T")
P = ParamSpec("P")
_Read = Callable[Concatenate[s.Node, P], T]

KEYS = {
    "plant": (
        *("horizon", "currency", "service_level", "batches", "changeover"),
        *("capital_charge", "hourly_cost", "max_tanks"),
    ),
    "product": ("demand", "demand_sd", "price", "batch", "changeover", "campaigns"),
    "stage": ("out_of_phase", "in_phase", "skip", "time", "batch_cost"),
    "option": ("out_of_phase", "in_phase", "time", "batch_cost"),
    "vessel": ("cost", "factor", "size", "fill", "cost_curve", "batch_cost", "owned"),
    "rate": ("cost", "size", "cost_curve", "batch_cost", "owned"),
    "tank": (
        *("cost", "factor", "size", "fill", "max_ratio", "holds", "required"),
        *("cost_curve", "owned"),
    ),
}
_REQUIRED = {
    "horizon": "6000 h",
    "demand": "1000 kg",
    "time": "8 h",
    "cost": "250 * V^0.6",
    "factor": "2",
}
_RIVALS = {"cost": "cost_curve", "cost_curve": "cost"}  # to set one is to drop the other


class Keys:
    """Reports unknown, repeated and missing keys when it is made. An option inherits some."""

    def __init__(
        self,
        block: s.Block,
        faults: Faults,
        overrides: dict[str, s.Node],
        inherited: dict[str, s.Node] | None,
    ) -> None:
        self._faults = faults
        self.values: dict[str, s.Node] = {}
        known = KEYS[block.kind]
        meant: set[str] = set()
        for name, value in block.entries:
            key, place = name.text.casefold(), name.span
            if key not in known:
                hint = _unknown_key_hint(key, known)
                meant.update(k for k in known if f"`{k}`" in hint)
                faults.add(Fault(place, f"{_a(block.kind)} has no key `{name.text}`", hint))
            elif key in self.values:
                hint = f"the first is on line {self.values[key].span.line}"
                faults.add(Fault(place, f"`{key}` is given twice", hint))
            else:
                self.values[key] = value
        for key in overrides.keys() & _RIVALS:
            self.values.pop(_RIVALS[key], None)
        self.values = (inherited or {}) | self.values | overrides
        if any(item.kind == "option" for item in block.items):
            meant.add("time")
        if "cost_curve" in self.values or "cost_curve" in meant:
            meant.add("cost")
        missing = [k for k in known if k in _REQUIRED and k not in self.values and k not in meant]
        if missing:
            lines = "; ".join(f"{key} = {_REQUIRED[key]}" for key in missing)
            lines = lines.replace("V", "R") if block.kind == "rate" else lines
            hint = f"add it with your own figure, as in `{lines}`"
            message = f"{block.span.text} has no `{'` and no `'.join(missing)}`"
            faults.add(Absence(block.span, message, hint))
        for item in block.items if block.kind != "stage" else ():
            if block.kind != "option" or item.kind == "option":
                faults.add(Fault(item.span, f"{_a(item.kind)} belongs in a stage", "move it there"))

    def read(self, key: str, default: T, reader: _Read[P, T], *args: P.args, **kw: P.kwargs) -> T:
        """The key's value. `default` also stands in for a faulty one, so that reading goes on."""
        if key in self.values:
            with self._faults.collect():
                return reader(self.values[key], *args, **kw)
        return default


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
    """Blocks by the key of their name. A repeat is reported and left out."""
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
