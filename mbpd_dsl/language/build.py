"""Syntax tree to `Plant`: reads every block, and reports all that is wrong with them at once."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from mbpd_dsl.errors import suggest
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.bounded import check_bounded
from mbpd_dsl.language.campaigns import read_batches, read_campaigns
from mbpd_dsl.language.fill import read_fill
from mbpd_dsl.language.formulas.definitions import declared
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.keys import Keys, by_name
from mbpd_dsl.language.settings.lost_units import LostUnits, UnitUse
from mbpd_dsl.language.settings.overrides import apply_overrides
from mbpd_dsl.language.source import Absence, Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import Count, Fill, Item, Limits, Origin, Plant, Product, Stage, Tank

T = TypeVar("T")

_OUTLINE = {
    "plant": "plant NAME { horizon = 6000 h }",
    "product": "product NAME { demand = 1000 kg }",
    "stage": "stage NAME { ... }",
}


class PlantBuilder:
    """Parses `source` when it is made, and reads the values in `plant`. Both raise `PlantError`."""

    def __init__(self, source: Source, overrides: Mapping[str, str | float], is_file: bool) -> None:
        self.faults = faults = Faults()
        pairs = tuple((name, str(value)) for name, value in overrides.items())
        origin = Origin(source.name, source.text, pairs, (source.name,) if is_file else ())
        statements = parse(source, faults)
        blocks = [statement for statement in statements if isinstance(statement, s.Block)]
        self.blocks = {
            kind: by_name((block for block in blocks if block.kind == kind), faults)
            for kind in (*_OUTLINE, "tank")
        }
        self._check_outline(Span(source, 0, 0), empty=not statements)
        self._block = next(iter(self.blocks["plant"].values()))
        self.outline = Plant(self._block.label.text, 0.0, (), (), origin=origin)
        """Just the name and the origin, which no value and no override can spoil."""
        written = declared(statements, faults)
        definitions = dict(written)
        self.overrides, self.settings = apply_overrides(pairs, definitions, blocks, faults)
        self.products = [block.label.text for block in self.blocks["product"].values()]
        folder = Path(origin.file).parent if is_file else None
        self.values = Values(Scope(definitions, self.products, folder, faults))
        self.places: dict[int, Span] = {}
        self.uses: list[UnitUse] = []
        self.lost_units = LostUnits(written, definitions, self.uses, self.products, folder)

    def _check_outline(self, start: Span, empty: bool) -> None:
        missing = [kind for kind in _OUTLINE if not self.blocks[kind]]
        if missing:
            message = "the file is empty" if empty else f"there is no {' and no '.join(missing)}"
            example = f"add one, as in `{_OUTLINE[missing[0]]}`"
            hint = "`mbpd-dsl init` writes a starter" if empty else example
            self.faults.add(Absence(start, message, hint))
            self.faults.raise_any()
        for extra in list(self.blocks["plant"].values())[1:]:
            self.faults.add(Fault(extra.span, "a file describes one plant", "remove this block"))
        stages = self.blocks["stage"]
        for key, tank in self.blocks["tank"].items():
            if key not in stages:
                hint = suggest(tank.label.text, (stage.label.text for stage in stages.values()))
                message = f"there is no stage `{tank.label.text}`"
                self.faults.add(Absence(tank.label.span, message, hint))
            elif key == next(reversed(stages)):
                message = f"a tank cannot follow the last stage, {tank.label.text}"
                self.faults.add(Absence(tank.span, message, "a tank stands between two stages"))

    def _keys(self, block: s.Block) -> Keys:
        return Keys(block, self.faults, self.overrides.get(block, {}))

    def _placed(self, block: s.Block, part: T) -> T:
        self.places[id(part)] = block.span
        return part

    def _measure(
        self, node: s.Node, reader: Callable[..., T], unit: Unit, what: str, name: str | None = None
    ) -> T:
        """Read a value that takes a unit, with a method of `Values`. `name` is its product's."""
        self.uses.append(UnitUse(reader, node, unit, what, [name]))
        return reader(self.values, node, unit, what, name)

    def _measure_each(
        self, node: s.Node, reader: Callable[..., T], unit: Unit | None, what: str, used: list[str]
    ) -> tuple[Any, ...]:
        """The same for each product. One that is not `used` takes no time and no room."""
        self.uses.append(UnitUse(reader, node, unit, what, used))
        found = self.values.each_product(partial(reader, self.values, node, unit, what), used)
        return tuple(found.get(p, () if reader is Values.time else 0.0) for p in self.products)

    def plant(self) -> Plant:
        keys = self._keys(self._block)
        batches = keys.read("batches", self.outline.batches, read_batches, self.values)
        blocks = self.blocks["product"].values()
        products = map(partial(self._product, batches), blocks, self._changeovers(keys))
        plant = replace(
            self.outline,
            batches=batches,
            horizon=keys.read("horizon", 1.0, self._horizon),
            currency=keys.read("currency", "", self.values.word, "the currency"),
            service_level=keys.read("service_level", 0.5, self._service_level),
            products=tuple(products),
            stages=tuple(self._stage(key, stage) for key, stage in self.blocks["stage"].items()),
        )
        self.lost_units.report(self.settings, self.faults)
        self.faults.raise_any()
        check_bounded(plant, lambda part: self.places[id(part)], self.faults)
        self.faults.raise_any()
        inputs = *plant.origin.inputs, *map(str, self.values.scope.sheets.files)
        origin = replace(plant.origin, inputs=inputs)
        return replace(plant, origin=origin, warnings=self.faults.warnings)

    def _horizon(self, node: s.Node) -> float:
        if hours := self._measure(node, Values.number, units.HOUR, "the horizon"):
            return hours
        raise Fault(node.span, "the horizon must be above 0", "give the time available")

    def _service_level(self, node: s.Node) -> float:
        if 0.5 <= (level := self.values.ratio(node, "the service level")) < 1:
            return level
        message = "the service level must be at least 50 %, and below 100 %"
        hint = "it is the chance of meeting the demand, as in `95 %` or `0.95`"
        if 50 <= level < 100:
            hint = f"write `{level:.12g} %` for that chance of meeting the demand"
        raise Fault(node.span, message, hint)

    def _changeovers(self, keys: Keys) -> tuple[float, ...]:
        """The plant's changeover for each product that has none of its own, and 0 for the rest."""
        blocks = self.blocks["product"].values()
        heirs = [b.label.text for b in blocks if "changeover" not in self._keys(b).values]
        if not heirs and (node := keys.values.get("changeover")):
            hint = "a product's own replaces the plant's: change that, or take it out"
            self.faults.warn(node.span, "this has no effect: each product has a changeover", hint)
        zeros, read, what = (0.0,) * len(blocks), self._measure_each, "the changeover"
        return keys.read("changeover", zeros, read, Values.number, units.HOUR, what, heirs)

    def _product(self, batches: str, block: s.Block, changeover: float) -> Product:
        keys, name, number = self._keys(block), block.label.text, self.values.number

        def measure(key: str, unit: Unit, default: float = 0.0) -> float:
            what = f"the {key} of {name}"
            return keys.read(key, default, self._measure, Values.number, unit, what, name)

        product = Product(
            name=name,
            demand=measure("demand", units.KG),
            demand_sd=measure("demand_sd", units.KG),
            changeover=measure("changeover", units.HOUR, changeover),
            campaigns=keys.read("campaigns", 1, read_campaigns, self.values, name),
            price=keys.read("price", None, number, units.PLAIN, "a price per kg", name, units.KG),
            batch=keys.read("batch", Limits(), self._batch, name),
            line=block.span.line,
        )
        if product.campaigns > 1 and not product.changeover and batches != "whole":
            message = f"the campaigns of {name} do not change the design"
            hint = "they take time only with a `changeover`, or with `batches = whole`"
            self.faults.warn(keys.values["campaigns"].span, message, hint)
        return self._placed(block, product)

    def _batch(self, node: s.Node, product: str) -> Limits:
        found = self._measure(node, Values.limits, units.KG, f"the batch of {product}", product)
        if found.catalogue:
            hint = f"to allow any batch between, write `{found.low:.12g}..{found.high:.12g} kg`"
            raise Fault(node.span, "a batch has a range, not a catalogue", hint)
        return found

    def _stage(self, key: str, block: s.Block) -> Stage:
        keys, name, values = self._keys(block), block.label.text, self.values
        skipped = keys.read("skip", self.products if "skip" in keys.values else (), values.products)
        used = [product for product in self.products if product not in skipped]
        items = list(by_name(block.items, self.faults).values())
        rates = [item for item in items if item.kind == "rate"]
        for extra in rates[1:]:
            hint = "give the other a stage of its own"
            self.faults.add(Fault(extra.span, "a stage has at most one rate item", hint))
        if len(items) > limits.ITEMS:
            self.faults.add(Fault(block.span, f"a stage is limited to {limits.ITEMS} items"))
        rate_unit = self._unit(rates[0]) if rates else None

        def time(node: s.Node) -> tuple[tuple, ...]:
            if rates and rate_unit is None:
                return ()
            return self._measure_each(node, Values.time, rate_unit, f"the time of {name}", used)

        tank = self.blocks["tank"].get(key)
        stage = Stage(
            name=name,
            out_of_phase=keys.read("out_of_phase", Count(), values.count, f"{name}.out_of_phase"),
            in_phase=keys.read("in_phase", Count(), values.count, f"{name}.in_phase"),
            used_by=tuple(product in used for product in self.products),
            vessels=tuple(self._item(i, name, used) for i in items if i.kind == "vessel"),
            rate=self._item(rates[0], name, used) if rates else None,
            time=keys.read("time", (), time),
            tank=self._tank(tank, name) if tank else None,
            line=block.span.line,
            time_line=next((k.span.line for k, _ in block.entries if k.text.lower() == "time"), 0),
        )
        return self._placed(block, stage)

    def _unit(self, block: s.Block) -> Unit | None:
        with self.faults.collect():
            return units.read_unit(block.unit.span) if block.unit else None
        return None

    def _item(self, block: s.Block, stage: str, used: list[str], keys: Keys | None = None) -> Item:
        keys, unit = keys or self._keys(block), self._unit(block)
        title = f"the tank after {stage}" if block.kind == "tank" else f"{stage}.{block.label.text}"
        variable = "R" if block.kind == "rate" else "V"
        cost = keys.read("cost", (), self.values.cost, variable, f"the cost of {title}")
        size, factor = Limits(), tuple[float, ...]()
        if unit:
            what = f"the size of {title}"
            size = keys.read("size", size, self._measure, Values.limits, unit, what)
            what = f"the factor of {title}"
            factor = keys.read("factor", (), self._measure_each, Values.factor, unit, what, used)
        name, line = block.label.text, block.span.line
        what, is_tank = f"the fill of {title}", block.kind == "tank"
        fill = keys.read("fill", Fill(), read_fill, self.values, what, is_tank, self.faults)
        item = Item(name, unit.name if unit else "", cost, size, factor, line, fill=fill)
        return self._placed(block, item)

    def _tank(self, block: s.Block, stage: str) -> Tank:
        keys, word = self._keys(block), self.values.word
        item = self._item(block, stage, self.products, keys)
        holds = keys.read("holds", "sum", word, "`holds`", ("sum", "max"))
        tank = Tank(
            **{**vars(item), "name": stage},
            required=keys.read("required", "no", word, "`required`", ("yes", "no")) == "yes",
            max_ratio=keys.read("max_ratio", 10.0, self._max_ratio),
            holds="max" if holds == "max" else "sum",
        )
        return self._placed(block, tank)

    def _max_ratio(self, node: s.Node) -> float:
        if (ratio := self.values.ratio(node, "`max_ratio`")) >= 1:
            return ratio
        hint = "it is the larger batch over the smaller"
        raise Fault(node.span, "`max_ratio` must be 1 or more", hint)
