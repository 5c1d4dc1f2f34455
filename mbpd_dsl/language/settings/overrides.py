"""Applies `--set NAME=VALUE`: a new value for a `let`, a choice, or a key of any block."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import suggest
from mbpd_dsl.language.keys import KEYS
from mbpd_dsl.language.source import Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse_value

_FORMS = "KEY", "PRODUCT.KEY", "STAGE.KEY", "STAGE.ITEM.KEY", "STAGE.OPTION.KEY", "STAGE.tank.KEY"
_QUOTED = re.compile(
    r"""(?:^|(?<=\.)|(?<=after ))(?:["“”„]([^"“”]*)["“”]|['‘’]([^'‘’]*)['‘’])(?=\.)"""
)


class _Target(NamedTuple):
    """A key of a block. Where the block does not give it, it is that of its `parent`."""

    block: s.Block
    key: str
    parent: s.Block | None = None


class Replacement(NamedTuple):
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
    keys: dict[str, list[_Target]] = defaultdict(list)
    for name, block, parent in _addresses(blocks):
        for key in KEYS[block.kind]:
            if key != "currency":  # to set it would rename each cost, and convert none
                keys[name + key].append(_Target(block, key, parent))
    spelt = {name_key(name): targets for name, targets in keys.items()}
    lets = [name for name, definition in definitions.items() if definition.parameters is None]
    changed: dict[s.Block, dict[str, s.Node]] = defaultdict(dict)
    settings = []
    for name, text in overrides:
        with faults.collect():
            targets = spelt.get(name_key(name)) or spelt.get(setting_key(name), [])
            place = Span(Source("--set", f"{name}={text}"), 0, len(name))
            if name not in lets and not targets:
                hint = _what_can_be_set(name, lets, list(keys))
                raise Fault(place, f"`{name}` is not a `let`, or a key that can be set", hint)
            value = parse_value(Source(f"--set {name}", text.strip()))
            old = None
            if name in lets and isinstance(choice := definitions[name].value, s.Choose):
                definitions[name] = replace(definitions[name], value=replace(choice, domain=value))
            elif name in lets:
                old = definitions[name].value
                definitions[name] = replace(definitions[name], value=value)
            else:
                _check(targets, place, faults)
                old = _written(targets[0])
                for block, key, _ in targets:
                    changed[block][key] = value
            if old:
                settings.append(Replacement(name, old, value, name in lets))
    return changed, settings


def _addresses(blocks: Sequence[s.Block]) -> Iterator[tuple[str, s.Block, s.Block | None]]:
    """Each block with what stands before its keys, and its parent. Options may share an item."""
    plant = next((block for block in blocks if block.kind == "plant"), None)
    for block in blocks:
        name = block.label.text
        if block.kind == "tank":
            yield f"tank after {name}.", block, None
        own = {"plant": "", "tank": f"{name}.tank."}.get(block.kind, f"{name}.")
        yield own, block, plant if block.kind == "product" else None
        for part in block.items:
            yield f"{name}.{part.label.text}.", part, block if part.kind == "option" else None
            for item in part.items:
                yield f"{name}.{item.label.text}.", item, None
                yield f"{name}.{part.label.text}.{item.label.text}.", item, None


def _check(targets: list[_Target], place: Span, faults: Faults) -> None:
    """Refuse a name for blocks of two kinds, and warn of a key that each option replaces."""
    if len(kinds := list(dict.fromkeys(target.block.kind for target in targets))) > 1:
        hint = "give the value a name with `let`, and set that"
        raise Fault(place, f"`{place.text}` is a key of the {' and of the '.join(kinds)}", hint)
    block, key, _ = targets[0]
    options = [part for part in block.items if part.kind == "option"]
    if options and all(_written(_Target(option, key)) for option in options):
        hint = f"set that of an option: `{block.label.text}.{options[0].label.text}.{key}`"
        faults.warn(place, f"this has no effect: each option has its own `{key}`", hint)


def setting_key(name: str) -> str:
    """What all spellings of one name share. Each part before a dot may be in quotes."""
    bare = _QUOTED.sub(lambda part: part[1] or part[2] or "", name)
    return name_key(re.sub('^"(.*)"$', r"\1", bare))


def overlaid(old: Mapping[str, str], new: Mapping[str, str]) -> dict[str, str]:
    """Both sets of overrides. A `new` one replaces the `old` of that name, however it is spelt."""
    replaced = set(map(setting_key, new))
    return {**{name: old[name] for name in old if setting_key(name) not in replaced}, **new}


def _written(target: _Target) -> s.Node | None:
    """The value that the file gives."""
    entries = (e for block in (target.block, target.parent) if block for e in block.entries)
    return next((node for name, node in entries if name.text.casefold() == target.key), None)


def _what_can_be_set(name: str, lets: Sequence[str], keys: Sequence[str]) -> str:
    """Offer a near miss, else the keys of the block that is named, else the forms of a name."""
    block, dot, key = setting_key(name).rpartition(".")
    beside = [each for each in keys if dot and name_key(each).rpartition(".")[0] == block]
    alike = [each for each in keys if each.endswith(f".{key}")]
    hint = "set a `let`, " + "".join(f"such as {let}, " for let in lets[:1])
    hint += f"or a key: {', '.join(_FORMS)}"
    if beside or alike:
        return suggest(name, beside or alike)
    return suggest(name, [*lets, *keys], hint)
