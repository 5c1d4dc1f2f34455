"""Reads the equipment from a result file, or from the same keys typed by hand."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

from mbpd_dsl.analysis.stored import check_plant_name, in_plant_units
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.model import json_form
from mbpd_dsl.model.decided import with_options
from mbpd_dsl.model.design import Choices, StageDesign
from mbpd_dsl.model.operation import Stages, Tanks
from mbpd_dsl.model.plant import Plant, Stage
from mbpd_dsl.model.result import SizeUnits, check_format
from mbpd_dsl.text import name_key

_MOST = 1e100


def read_equipment(plant: Plant, text: str, name: str) -> tuple[Stages, Tanks, list[str], Choices]:
    """The equipment in the plant's units, warnings, and the choices that are given.

    Names ignore letter case. A count, a size or an option that the plant fixes may be left out.
    """
    data = json_form.parse_object(text, name)
    if "format" in data:
        check_format(data, name)
    data = _folded(data)
    for wanted in {"stages", "tanks", "choices"} - data.keys():  # mistyped, it must not mean none
        for key in difflib.get_close_matches(wanted, data.keys() - {"status", "reused_tanks"}, n=1):
            raise InputError(f"{name}: there is no key {key!r}; did you mean `{wanted}`?")
    if "unit" in data:
        raise InputError(f"{name}: there is no key 'unit'; did you mean `units`?")
    if "plant" in data:
        check_plant_name(plant, json_form.convert(str, data["plant"], f"{name}: plant"), name)
    if "stages" not in data:
        raise InputError(f"{name}: there is no `stages` here, so no equipment to rate")
    given = _entries(data["stages"], (s.name for s in plant.stages), f"{name}: stages", "stage")
    stages = {
        s.name: _stage(s, given.get(s.name, {}), f"{name}: stages.{s.name}") for s in plant.stages
    }
    places = (stage.name for stage in plant.stages if stage.tank)
    tanks = _entries(data.get("tanks", {}), places, f"{name}: tanks", "place for a tank after")
    tanks = {key: _size(size, f"{name}: tanks.{key}") for key, size in tanks.items()}
    built = with_options(plant, {j: units.option for j, units in stages.items()})
    units = _units(built, data.get("units", {}), given, f"{name}: units")
    sized, stored, warnings = in_plant_units(plant, stages, tanks, units, name)
    if data.get("fingerprint") not in (None, "", plant.fingerprint):
        doubt = (
            "" if "units" in data else "; it records no units, so each size is taken as it stands"
        )
        warnings.insert(0, f"{name}: warning: the plant has changed since this result{doubt}")
    return sized, stored, warnings, _choices(plant, data.get("choices", {}), f"{name}: choices")


def _choices(plant: Plant, value: Any, place: str) -> Choices:
    """One number for a choice that is made for each product holds for them all."""
    found = _entries(value, (choice.name for choice in plant.choices), place, "choice")
    products = [product.name for product in plant.products]
    for choice in (choice for choice in plant.choices if choice.name in found):
        own, at = found[choice.name], f"{place}.{choice.name}"
        if not choice.for_each:
            found[choice.name] = _chosen(own, at)
        elif isinstance(own, dict):
            entries = _entries(own, products, at, "product")
            found[choice.name] = {i: _chosen(each, f"{at}.{i}") for i, each in entries.items()}
        else:
            found[choice.name] = dict.fromkeys(products, _chosen(own, at))
    return found


def _chosen(value: Any, place: str) -> float:
    if not 1 / _MOST <= (number := json_form.convert(float, value, place)) <= _MOST:
        raise InputError(f"{place} must be from {1 / _MOST:g} to {_MOST:g}; it is {number:g}")
    return number


def _units(plant: Plant, value: Any, given: dict[str, Any], place: str) -> SizeUnits:
    """The units of the sizes that are `given`, under the plant's names. Others are passed over."""
    _entries(value, ("stages", "tanks"), place, "key")
    units = json_form.convert(SizeUnits, _folded(value), place)
    stages = {}
    for stage in plant.stages:
        own = _folded(_folded(units.stages).get(name_key(stage.name), {}))
        typed = own.keys() & _folded(_folded(given.get(stage.name, {})).get("sizes", {}))
        stages[stage.name] = {
            i.name: own[key] for i in stage.items if (key := name_key(i.name)) in typed
        }
    tanks = _folded(units.tanks)
    return SizeUnits(stages, {j: tanks[name_key(j)] for j in stages if name_key(j) in tanks})


def _folded(entries: Mapping[str, Any]) -> dict[str, Any]:
    return {name_key(key): value for key, value in entries.items()}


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


def _stage(stage: Stage, value: Any, place: str) -> StageDesign:
    """What it says is `bought` or `reused` is passed over: that follows from the rest."""
    keys = "out_of_phase", "in_phase", "sizes", "option", "bought", "reused"
    entries = _entries(value, keys, place, "key")
    stage = _option(stage, entries.get("option"), f"{place}.option")
    counts = []
    for key, limits in (("out_of_phase", stage.out_of_phase), ("in_phase", stage.in_phase)):
        if key not in entries and limits.free:
            raise InputError(f"{place}.{key} is missing")
        counts.append(json_form.convert(int, entries.get(key, limits.low), f"{place}.{key}"))
        if not 1 <= counts[-1] <= 1e6:
            raise InputError(f"{place}.{key} must be from 1 to 1,000,000")
    given = _entries(
        entries.get("sizes", {}), (i.name for i in stage.items), f"{place}.sizes", "item"
    )
    sizes = {}
    for item in stage.items:
        if item.name not in given and item.size.low < item.size.high:
            raise InputError(f"{place}.sizes.{item.name} is missing; give it in {item.unit}")
        sizes[item.name] = _size(given.get(item.name, item.size.low), f"{place}.sizes.{item.name}")
    return StageDesign(counts[0], counts[1], sizes, option=stage.option)


def _option(stage: Stage, value: Any, place: str) -> Stage:
    names = [str(option.option) for option in stage.options]
    if value is None and len(names) > 1:
        raise InputError(f"{place} is missing; choose from {', '.join(names)}")
    if value is None:
        return stage.variants[0]
    (name,) = _entries({json_form.convert(str, value, place): None}, names, place, "option")
    return stage.variant(name)


def _size(value: Any, place: str) -> float:
    if not 0 <= (size := json_form.convert(float, value, place)) <= _MOST:
        raise InputError(f"{place} must be from 0 to {_MOST:g}; it is {size:g}")
    return size
