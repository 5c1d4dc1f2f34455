"""`--set NAME=VALUE`: a new value for a `let`, the horizon or a product's demand."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.source import Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.text import name_key

_SETTABLE = {
    "plant": ("horizon", "service_level", "batches", "changeover"),
    "product": ("demand", "demand_sd", "changeover", "campaigns"),
}


@dataclass(frozen=True)
class Replacement:
    """An override that replaced a value of the file."""

    name: str
    old: s.Node
    new: s.Node
    is_let: bool


def apply_overrides(
    overrides: Iterable[tuple[str, str]],
    definitions: dict[str, s.Definition],
    blocks: Iterable[s.Block],
    faults: Faults,
) -> tuple[dict[s.Block, dict[str, s.Node]], list[Replacement]]:
    """Replace the overridden `let`s in `definitions`.

    Gives each block's overridden keys, and all that was replaced.
    """
    keys = {
        key if block.kind == "plant" else f"{block.label.text}.{key}": (block, key)
        for block in blocks
        for key in _SETTABLE.get(block.kind, ())
    }
    targets = {name_key(name): target for name, target in keys.items()}
    lets = [name for name, definition in definitions.items() if definition.parameters is None]
    changed: dict[s.Block, dict[str, s.Node]] = defaultdict(dict)
    settings = []
    for name, text in overrides:
        with faults.collect():
            target = targets.get(name_key(name.replace('"', "")))
            if name not in lets and target is None:
                place = Span(Source("--set", f"{name}={text}"), 0, len(name))
                hint = suggest(name, [*lets, *keys])
                raise Fault(place, f"`{name}` is not a `let`, `horizon` or `PRODUCT.demand`", hint)
            value = parse_value(Source(f"--set {name}", text.strip()))
            old = None
            if name in lets:
                old = definitions[name].value
                definitions[name] = replace(definitions[name], value=value)
            elif target:
                block, key = target
                old = next((node for k, node in block.entries if k.text.casefold() == key), None)
                changed[block][key] = value
            if old:
                settings.append(Replacement(name, old, value, name in lets))
    return changed, settings
