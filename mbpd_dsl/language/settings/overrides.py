"""`--set NAME=VALUE`: a new value for a `let`, a choice, or some keys of plant and products."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.source import Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.model.plant import SETTABLE, SETTABLE_NAMES
from mbpd_dsl.text import name_key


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
    blocks: Sequence[s.Block],
    faults: Faults,
) -> tuple[dict[s.Block, dict[str, s.Node]], list[Replacement]]:
    """Replace the overridden `let`s in `definitions`.

    Gives each block's overridden keys, and all that was replaced. A `let` comes before a key.
    """
    keys = {
        key if block.kind == "plant" else f"{block.label.text}.{key}": (block, key)
        for block in blocks
        for key in SETTABLE.get(block.kind, ())
    }
    targets = {name_key(name): target for name, target in keys.items()}
    lets = [name for name, definition in definitions.items() if definition.parameters is None]
    changed: dict[s.Block, dict[str, s.Node]] = defaultdict(dict)
    settings = []
    for name, text in overrides:
        with faults.collect():
            target = targets.get(setting_key(name))
            if name not in lets and target is None:
                place = Span(Source("--set", f"{name}={text}"), 0, len(name))
                hint = suggest(name, [*lets, *keys], _what_can_be_set(lets))
                raise Fault(place, f"`{name}` is not a `let`, or a key that can be set", hint)
            value = parse_value(Source(f"--set {name}", text.strip()))
            old = None
            if name in lets and isinstance(choice := definitions[name].value, s.Choice):
                definitions[name] = replace(definitions[name], value=replace(choice, domain=value))
            elif name in lets:
                old = definitions[name].value
                definitions[name] = replace(definitions[name], value=value)
            elif target:
                block, key = target
                old = _written(key, [block, *(b for b in blocks if b.kind == "plant")])
                changed[block][key] = value
            if old:
                settings.append(Replacement(name, old, value, name in lets))
    return changed, settings


def setting_key(name: str) -> str:
    """What all spellings of one name share. A product's may be in quotes."""
    return name_key(name.replace('"', ""))


def overlaid(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """Both sets of overrides. A `new` one replaces the `old` of that name, however it is spelt."""
    replaced = set(map(setting_key, new))
    return {**{name: old[name] for name in old if setting_key(name) not in replaced}, **new}


def _written(key: str, blocks: Iterable[s.Block]) -> s.Node | None:
    """The value in the first block that has the key: a product may take the plant's changeover."""
    entries = (entry for block in blocks for entry in block.entries)
    return next((node for name, node in entries if name.text.casefold() == key), None)


def _what_can_be_set(lets: Sequence[str]) -> str:
    names = [*lets[:12], *["..."] * (len(lets) > 12), *SETTABLE_NAMES]
    return f"choose from {', '.join(names)}; to set any other value, name it with a `let`"
