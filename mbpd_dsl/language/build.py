"""Syntax tree to `Plant`: reads every block, and reports all that is wrong with them at once."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from mbpd_dsl.errors import suggest
from mbpd_dsl.language.blocks import BlockReader, Reading, by_name
from mbpd_dsl.language.bounded import check_bounded
from mbpd_dsl.language.choices import read_choices, warn_of_unused
from mbpd_dsl.language.formulas.definitions import declared
from mbpd_dsl.language.formulas.scope import Scope
from mbpd_dsl.language.keys import KEYS
from mbpd_dsl.language.readers import READERS
from mbpd_dsl.language.requirements import read_requirements
from mbpd_dsl.language.settings.lost_units import LostUnits
from mbpd_dsl.language.settings.overrides import apply_overrides
from mbpd_dsl.language.sheets.vocabulary import OwnWords
from mbpd_dsl.language.source import Absence, Fault, Faults, Source, Span, read_source
from mbpd_dsl.language.stages import StageReader
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.plant import Origin, Plant, Product

_OUTLINE = {
    "plant": "plant NAME { horizon = 6000 h }",
    "product": "product NAME { demand = 1000 kg }",
    "stage": "stage NAME { ... }",
}


class PlantBuilder:
    """Builds a plant: it parses when it is made, and reads the values in `plant`. Both may raise
    `PlantError`."""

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
        self.reading = Reading(self.values, faults, names, changed, READERS)
        self._own = BlockReader(self.reading, self._block)
        scope.currency = self._own["currency"] or ""
        parts = [part for block in blocks for item in block.items for part in (item, *item.items)]
        words = re.findall(r"[^\W_]+", " ".join(x.label.text for x in blocks + parts).casefold())
        scope.sheets.own_words = OwnWords(scope.currency, frozenset(words))
        self.lost_units = LostUnits(written, scope, self.reading.uses, folder)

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
        stages, tanks = self.blocks["stage"].items(), self.blocks["tank"]
        plant = replace(
            self.outline,
            **self._own.fields(but=KEYS["product"]),
            products=tuple(self._products()),
            stages=tuple(StageReader(self.reading, b).stage(tanks.get(key)) for key, b in stages),
        )
        plant = self._with_decisions(plant)
        self.lost_units.report(self.settings, self.faults)
        self.faults.raise_any()
        check_bounded(plant, lambda part: self.reading.places[id(part)], self.faults)
        self.faults.raise_any()
        inputs = *plant.origin.inputs, *map(str, self.values.scope.sheets.files)
        origin = replace(plant.origin, inputs=inputs)
        return replace(plant, origin=origin, warnings=self.faults.warnings)

    def _with_decisions(self, plant: Plant) -> Plant:
        values, faults, nodes = self.values, self.faults, self._requirements
        choices = tuple(read_choices(values, faults))
        requirements = tuple(read_requirements(nodes, values, plant.stages, faults))
        used = [side for node in nodes for side in (node.left, node.right)]
        blocks = [*self.blocks["stage"].values(), *self.blocks["tank"].values()]
        for block in blocks:
            blocks += block.items
            used += (value for _, value in block.entries)
        warn_of_unused(values, used, faults)
        required = [stage.name for stage in plant.stages if stage.tank and stage.tank.required]
        if plant.max_tanks is not None and len(required) > plant.max_tanks:
            message = (
                f"`max_tanks` is {plant.max_tanks:g}, and {len(required)} tank(s) are required"
            )
            hint = f"they follow {', '.join(required)}"
            faults.add(Fault(self._own.nodes["max_tanks"].span, message, hint))
        return replace(plant, choices=choices, requirements=requirements)

    def _products(self) -> Iterator[Product]:
        """Read each product. It takes from the plant what it does not give itself."""
        plant, blocks = self._own, self.blocks["product"].values()
        readers = [BlockReader(self.reading, block, block.label.text) for block in blocks]
        shared = [key for key in plant.keys if key in KEYS["product"] and key in plant.nodes]
        for key in shared:
            plant.users = [each.title for each in readers if key not in each.nodes]
            if plant[key] and not plant.users:
                hint = "a product's own replaces the plant's: change that, or take it out"
                message = f"this has no effect: each product has a {key}"
                self.faults.warn(plant.nodes[key].span, message, hint)
        for i, reader in enumerate(readers):
            fields = reader.fields(demand=0.0, **{k: plant[k][i] for k in shared if plant[k]})
            product = Product(reader.title, line=reader.block.span.line, **fields)
            if product.campaigns > 1 and not product.changeover and plant["batches"] != "whole":
                message = f"the campaigns of {product.name} do not change the design"
                hint = "they take time only with a `changeover`, or with `batches = whole`"
                self.faults.warn(reader.nodes["campaigns"].span, message, hint)
            yield reader.placed(product)
