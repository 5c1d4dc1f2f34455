"""Reads the equipment from a result file, or from the same keys typed by hand.

What is typed by hand may have no key and no name that is not known. A result may: a later release
adds keys, and the plant may have lost a product or a place for a tank since.
"""

import difflib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from typing import Any

from mbpd_dsl.analysis.rating import RATING_KEYS
from mbpd_dsl.analysis.stored import check_plant_name, in_plant_units
from mbpd_dsl.common.text import name_key
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.model import json_form
from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.design import Campaign, Choices, StageDesign, Stages, Tanks
from mbpd_dsl.model.plant import Plant, Stage
from mbpd_dsl.model.result import RESULT_KEYS, SizeUnits, check_format

_MOST = 1e100
_READ = "stages", "tanks", "choices", "units"
_DECODED = ("violation",)  # what a generated module's `decode` adds to a result's keys
_MARKS_OF_A_RESULT = {"format", "method", "status"}
_TANK = "place for a tank after"


def read_equipment(plant: Plant, text: str, name: str) -> tuple[Stages, Tanks, list[str], Choices]:
    """The equipment in the plant's units, warnings, and the choices that are given.

    Names ignore letter case. A count, a size or an option that the plant fixes may be left out,
    and so may a stage that nothing uses.
    """
    data = json_form.parse_object(text, name)
    if "format" in data:
        check_format(data, name)
    keys = dict.fromkeys((*_READ, *RESULT_KEYS, *RATING_KEYS, *_DECODED))
    if is_result := data.keys() >= _MARKS_OF_A_RESULT:
        data = _known(data, keys, [key for key in _READ if key != "choices" or plant.choices])
    data = _entries(data, keys, name, "key")
    if "plant" in data:
        check_plant_name(plant, json_form.convert(str, data["plant"], f"{name}: plant"), name)
    if "stages" not in data:
        raise InputError(f"{name}: there is no `stages` here, so no equipment to rate")
    given = _entries(data["stages"], (s.name for s in plant.stages), f"{name}: stages", "stage")
    stages, typed = {}, {}
    for stage in plant.stages:
        j = stage.name
        own, place = given.get(j, {}), f"{name}: stages.{j}"
        if j in plant.unused_stages and j not in given:
            own = dict.fromkeys(COUNTS, 0)
        stages[j], typed[j] = _stage(stage, own, place, is_result)
        if not (stages[j].is_built or j in plant.unused_stages):
            pairs = zip(plant.products, stage.used_by, strict=True)
            user = next(product.name for product, uses in pairs if uses and product.is_made)
            raise InputError(f"{place} is not built, and {user} needs it: give its units and sizes")
    tanks = _entries(data.get("tanks", {}), _tank_places(plant), f"{name}: tanks", _TANK)
    tanks = {key: _number(size, f"{name}: tanks.{key}") for key, size in tanks.items()}
    units = _units(plant, data.get("units", {}), typed, tanks, f"{name}: units", is_result)
    if not is_result:
        _check_derived_names(plant, data, name)
        if data.get("overrides") not in (None, {}, dict(plant.origin.overrides)):
            raise InputError(f"{name}: overrides: a design changes no figure; give each with --set")
    sized, stored, warnings = in_plant_units(plant, stages, tanks, units, name)
    if data.get("fingerprint") not in (None, "", plant.fingerprint):
        doubt = (
            "" if "units" in data else "; it records no units, so each size is taken as it stands"
        )
        warnings.insert(0, f"{name}: warning: the plant has changed since this result{doubt}")
    return sized, stored, warnings, _choices(plant, data.get("choices", {}), f"{name}: choices")


def _tank_places(plant: Plant) -> list[str]:
    return [stage.name for stage in plant.stages if stage.tank]


def _check_derived_names(plant: Plant, data: Mapping[str, Any], name: str) -> None:
    """Check the names in the batches and the reused tanks, whose figures are worked out anew."""
    _entries(data.get("reused_tanks") or {}, _tank_places(plant), f"{name}: reused_tanks", _TANK)
    products, place = (product.name for product in plant.products), f"{name}: products"
    for i, value in _entries(data.get("products") or {}, products, place, "product").items():
        own = _entries(value, (each.name for each in fields(Campaign)), f"{place}.{i}", "key")
        stages = (stage.name for stage in plant.stages)
        _entries(own.get("batch", {}), stages, f"{place}.{i}.batch", "stage")


def _choices(plant: Plant, value: Any, place: str) -> Choices:
    """Read the choices. For one that is made for each product, one number holds for all."""
    found = _entries(value, (choice.name for choice in plant.choices), place, "choice")
    products = [product.name for product in plant.products]
    for choice in (choice for choice in plant.choices if choice.name in found):
        own, at = found[choice.name], f"{place}.{choice.name}"
        if choice.for_each and isinstance(own, dict):
            entries = _entries(own, products, at, "product").items()
            found[choice.name] = {i: _number(each, f"{at}.{i}", 1 / _MOST) for i, each in entries}
        else:
            number = _number(own, at, 1 / _MOST)
            found[choice.name] = dict.fromkeys(products, number) if choice.for_each else number
    return found


def _units(
    plant: Plant,
    value: Any,
    typed: Mapping[str, Collection[str]],
    tanks: Tanks,
    place: str,
    is_result: bool,
) -> SizeUnits:
    """The units of the sizes that are `typed`, by stage, and of the tanks."""

    def named(value: Any, names: list[str], needed: Iterable[str], at: str, noun: str) -> Any:
        own = _known(value, names, needed, alike=0) if is_result else value
        return _entries(own, names, place + at, noun)

    keys = ["stages", "tanks"]
    found = _entries(_known(value, keys, keys) if is_result else value, keys, place, "key")
    stages = named(found.get("stages", {}), [*typed], typed, ".stages", "stage")
    for stage in (stage for stage in plant.stages if stage.name in stages):
        j = stage.name
        stages[j] = named(stages[j], _item_names(stage), typed[j], f".stages.{j}", "item")
    stored = named(found.get("tanks", {}), _tank_places(plant), tanks, ".tanks", _TANK)
    units = json_form.convert(SizeUnits, {"stages": stages, "tanks": stored}, place)
    used = {j: _among(own, typed[j]) for j, own in units.stages.items()}
    return SizeUnits(used, units.tanks)


def _among(entries: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    """The entries of these names, in any case: two options may spell an item differently."""
    folded = {name_key(key): entry for key, entry in entries.items()}
    return {name: folded[name_key(name)] for name in names if name_key(name) in folded}


def _known(value: Any, names: Iterable[str], needed: Iterable[str], alike: float = 0.6) -> Any:
    """A result's entries without the unknown ones. One that is so much `alike` a name that is
    `needed` and missing stays, to be refused: it was mistyped in an edit."""
    if not isinstance(value, dict):
        return value
    known = set(map(name_key, names))
    missing = set(map(name_key, needed)) - set(map(name_key, value))
    return {
        key: entry
        for key, entry in value.items()
        if name_key(key) in known or difflib.get_close_matches(name_key(key), missing, 1, alike)
    }


def _entries(value: Any, names: Iterable[str], place: str, noun: str) -> dict[str, Any]:
    """An object's entries under their declared names. Two choices may differ in case alone."""
    names, found = list(names), {}
    declared = {name_key(name): name for name in names}
    if not isinstance(value, dict):
        raise InputError(f'{place} must be an object, such as {{"NAME": ...}}')
    for key, entry in value.items():
        if name_key(key) not in declared:
            hint = suggest(key, declared.values())
            raise InputError(f"{place}: there is no {noun} {key!r}; {hint}".rstrip("; "))
        if (name := key if key in names else declared[name_key(key)]) in found:
            raise InputError(f"{place}: {key!r} is given twice")
        found[name] = entry
    return found


def _stage(stage: Stage, value: Any, place: str, is_result: bool) -> tuple[StageDesign, list[str]]:
    """Read a stage, and name the sizes that are typed. `bought` and `reused` are derived anew."""
    keys = [each.name for each in fields(StageDesign)]
    needed = ["out_of_phase", "in_phase", "sizes", *["option"] * bool(stage.options)]
    entries = _entries(_known(value, keys, needed) if is_result else value, keys, place, "key")
    given_counts = [entries[key] for key in COUNTS if key in entries]
    is_built = not given_counts or any(count != 0 or count is False for count in given_counts)
    if is_built:
        stage = _option(stage, entries.get("option"), f"{place}.option")
    items = _item_names(stage)
    for key in () if is_result and is_built else ("bought", "reused"):
        _entries(entries.get(key) or {}, items, f"{place}.{key}", "item")
    if not is_built:
        return _not_built(stage, entries, place), []
    counts = []
    for key, limits in (("out_of_phase", stage.out_of_phase), ("in_phase", stage.in_phase)):
        if key not in entries and limits.free:
            raise InputError(f"{place}.{key} is missing")
        counts.append(json_form.convert(int, entries.get(key, limits.low), f"{place}.{key}"))
        if not 1 <= counts[-1] <= 1e6:
            none = "; a stage that is not built has both counts 0" * (counts[-1] == 0)
            raise InputError(f"{place}.{key} must be from 1 to 1,000,000{none}")
    given = _entries(entries.get("sizes", {}), items, f"{place}.sizes", "item")
    sizes = {}
    for item in stage.items:
        if item.name not in given and item.size.low < item.size.high:
            raise InputError(f"{place}.sizes.{item.name} is missing; give it in {item.unit}")
        sizes[item.name] = _number(
            given.get(item.name, item.size.low), f"{place}.sizes.{item.name}"
        )
    return StageDesign(counts[0], counts[1], sizes, option=stage.option), list(given)


def _item_names(stage: Stage) -> list[str]:
    return [item.name for variant in stage.variants for item in variant.items]


def _not_built(stage: Stage, entries: Mapping[str, Any], place: str) -> StageDesign:
    sizes = _entries(entries.get("sizes", {}), _item_names(stage), f"{place}.sizes", "item")
    if entries.get("option") or any(_number(sizes[k], f"{place}.sizes.{k}") for k in sizes):
        raise InputError(f"{place} has no units, and so can have no option and no size above 0")
    return StageDesign(0, 0, {item.name: 0.0 for item in stage.items})


def _option(stage: Stage, value: Any, place: str) -> Stage:
    names = [str(option.option) for option in stage.options]
    if value is None and len(names) > 1:
        raise InputError(f"{place} is missing; choose from {', '.join(names)}")
    if value is None:
        return stage.variants[0]
    (name,) = _entries({json_form.convert(str, value, place): None}, names, place, "option")
    return stage.variant(name)


def _number(value: Any, place: str, least: float = 0.0) -> float:
    if not least <= (number := json_form.convert(float, value, place)) <= _MOST:
        raise InputError(f"{place} must be from {least:g} to {_MOST:g}; it is {number:g}")
    return number
