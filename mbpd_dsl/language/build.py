"""Syntax tree to `Plant`: reads every block, and reports all that is wrong with them at once."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from mbpd_dsl.errors import suggest
from mbpd_dsl.language import units
from mbpd_dsl.language.bounded import check_bounded
from mbpd_dsl.language.campaigns import read_batches, read_campaigns
from mbpd_dsl.language.choices import read_choices, read_max_tanks, warn_of_unused
from mbpd_dsl.language.costs import read_capital_charge
from mbpd_dsl.language.formulas.definitions import declared
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.keys import Keys, by_name
from mbpd_dsl.language.reader import Reader
from mbpd_dsl.language.requirements import read_requirements
from mbpd_dsl.language.settings.lost_units import LostUnits
from mbpd_dsl.language.settings.overrides import apply_overrides
from mbpd_dsl.language.sheets.vocabulary import OwnWords
from mbpd_dsl.language.source import Absence, Fault, Faults, Source, Span, read_source
from mbpd_dsl.language.stages import StageReader
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import Limits, Origin, Plant, Product

_OUTLINE = {
    "plant": "plant NAME { horizon = 6000 h }",
    "product": "product NAME { demand = 1000 kg }",
    "stage": "stage NAME { ... }",
}


class PlantBuilder:
    """Parses `source` when it is made, and reads the values in `plant`. Both raise `PlantError`."""

    def __init__(
        self, source: Source, settings: Mapping[str, str], folder: Path | None, *inputs: str
    ) -> None:
        self.faults = faults = Faults()
        pairs, place = tuple(settings.items()), str(folder.absolute()) if folder else None
        origin = Origin(source.name, source.text, pairs, inputs, place)
        statements = parse(source, faults)
        blocks = [statement for statement in statements if isinstance(statement, s.Block)]
        self._requirements = [each for each in statements if isinstance(each, s.Require)]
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
        changed, self.settings = apply_overrides(pairs, definitions, blocks, faults)
        names = [block.label.text for block in self.blocks["product"].values()]
        self.values = Values(scope := Scope(definitions, names, folder, faults))
        self.reader = Reader(self.values, faults, names, changed)
        self._keys = self.reader.keys(self._block)
        scope.currency = self._keys.read("currency", "", self.values.word, "the currency")
        parts = [part for block in blocks for item in block.items for part in (item, *item.items)]
        words = re.findall(r"[^\W_]+", " ".join(x.label.text for x in blocks + parts).casefold())
        scope.sheets.own_words = OwnWords(scope.currency, frozenset(words))
        self.lost_units = LostUnits(written, scope, self.reader.uses, folder)

    @classmethod
    def of_file(cls, path: Path, settings: Mapping[str, str]) -> "PlantBuilder":
        return cls(read_source(path), settings, path.parent, str(path.absolute()))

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

    def plant(self) -> Plant:
        keys = self._keys
        batches = keys.read("batches", self.outline.batches, read_batches, self.values)
        blocks = self.blocks["product"].values()
        products = map(partial(self._product, batches), blocks, self._changeovers(keys))
        stages, tanks = self.blocks["stage"].items(), self.blocks["tank"]
        plant = replace(
            self.outline,
            batches=batches,
            horizon=keys.read("horizon", 1.0, self._horizon),
            currency=self.values.scope.currency,
            service_level=keys.read("service_level", Plant.service_level, self._service_level),
            products=tuple(products),
            stages=tuple(StageReader(self.reader, b).stage(tanks.get(key)) for key, b in stages),
            capital_charge=keys.read(
                "capital_charge",
                Plant.capital_charge,
                read_capital_charge,
                self.values,
                self.faults,
            ),
            hourly_cost=keys.read("hourly_cost", Plant.hourly_cost, self._hourly_cost),
        )
        plant = self._with_decisions(plant, keys)
        self.lost_units.report(self.settings, self.faults)
        self.faults.raise_any()
        check_bounded(plant, lambda part: self.reader.places[id(part)], self.faults)
        self.faults.raise_any()
        inputs = *plant.origin.inputs, *map(str, self.values.scope.sheets.files)
        origin = replace(plant.origin, inputs=inputs)
        return replace(plant, origin=origin, warnings=self.faults.warnings)

    def _with_decisions(self, plant: Plant, keys: Keys) -> Plant:
        values, faults, nodes = self.values, self.faults, self._requirements
        choices = tuple(read_choices(values, faults))
        requirements = tuple(read_requirements(nodes, values, plant.stages, faults))
        used = [side for node in nodes for side in (node.left, node.right)]
        blocks = [*self.blocks["stage"].values(), *self.blocks["tank"].values()]
        for block in blocks:
            blocks += block.items
            used += (value for _, value in block.entries)
        warn_of_unused(values, used, faults)
        max_tanks = keys.read("max_tanks", None, read_max_tanks, values, plant.stages)
        return replace(plant, choices=choices, requirements=requirements, max_tanks=max_tanks)

    def _horizon(self, node: s.Node) -> float:
        if hours := self.reader.measure(node, Values.number, units.HOUR, "the horizon"):
            return hours
        raise Fault(node.span, "the horizon must be above 0", "give the time available")

    def _hourly_cost(self, node: s.Node) -> float:
        unit = units.MONEY.per(units.HOUR)
        return self.reader.measure(node, Values.number, unit, "the hourly cost")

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
        heirs = [b.label.text for b in blocks if "changeover" not in self.reader.keys(b).values]
        if not heirs and (node := keys.values.get("changeover")):
            hint = "a product's own replaces the plant's: change that, or take it out"
            self.faults.warn(node.span, "this has no effect: each product has a changeover", hint)
        zeros, read, what = (0.0,) * len(blocks), self.reader.measure_each, "the changeover"
        return keys.read("changeover", zeros, read, Values.number, units.HOUR, what, heirs)

    def _product(self, batches: str, block: s.Block, changeover: float) -> Product:
        keys, name = self.reader.keys(block), block.label.text

        def measure(key: str, unit: Unit, default: float = 0.0) -> float:
            what = f"the {key} of {name}"
            return keys.read(key, default, self.reader.measure, Values.number, unit, what, name)

        product = Product(
            name=name,
            demand=measure("demand", units.KG),
            demand_sd=measure("demand_sd", units.KG),
            changeover=measure("changeover", units.HOUR, changeover),
            campaigns=keys.read("campaigns", Product.campaigns, read_campaigns, self.values, name),
            price=measure("price", units.MONEY.per(units.KG)) if "price" in keys.values else None,
            batch=keys.read("batch", Limits(), self._batch, name),
            line=block.span.line,
        )
        if product.campaigns > 1 and not product.changeover and batches != "whole":
            message = f"the campaigns of {name} do not change the design"
            hint = "they take time only with a `changeover`, or with `batches = whole`"
            self.faults.warn(keys.values["campaigns"].span, message, hint)
        return self.reader.placed(block, product)

    def _batch(self, node: s.Node, product: str) -> Limits:
        found = self.reader.measure(
            node, Values.limits, units.KG, f"the batch of {product}", product
        )
        if found.catalogue:
            hint = f"to allow any batch between, write `{found.low:.12g}..{found.high:.12g} kg`"
            raise Fault(node.span, "a batch has a range, not a catalogue", hint)
        return found
