"""Reads a stage, with its items, its options and the tank after it."""

from dataclasses import replace
from typing import TypeVar

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.blocks import BlockReader, Reading, by_name
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.model.decisions import COUNTS
from mbpd_dsl.model.plant import Count, Item, Limits, Stage, Tank

AnyItem = TypeVar("AnyItem", bound=Item)


class StageReader:
    def __init__(self, reading: Reading, block: s.Block) -> None:
        self.reading, self.faults, self.block = reading, reading.faults, block
        self.name = block.label.text
        self.own = own = BlockReader(reading, block, self.name)
        is_faulty = "skip" in own.nodes and own["skip"] is None
        self.users = [p for p in reading.products if not is_faulty and p not in (own["skip"] or ())]

    def stage(self, tank: s.Block | None) -> Stage:
        block = self.block
        shared = [item for item in block.items if item.kind != "option"]
        blocks = by_name((item for item in block.items if item.kind == "option"), self.faults)
        if len(blocks) > limits.OPTIONS:
            self.faults.add(Fault(block.span, f"a stage is limited to {limits.OPTIONS} options"))
        options = [self._option(each, shared) for each in list(blocks.values())[: limits.OPTIONS]]
        stage = _of_options(options, block) if options else self._variant(self.own, shared)
        return self.own.placed(replace(stage, tank=self._item(Tank, tank) if tank else None))

    def _option(self, block: s.Block, shared: list[s.Block]) -> Stage:
        own = [item for item in block.items if item.kind != "option"]
        names = {name_key(item.label.text) for item in shared}
        for item in (item for item in own if name_key(item.label.text) in names):
            message = f"`{item.label.text}` also stands outside the options, and so is in each"
            self.faults.add(Fault(item.label.span, message, "give each option its own, in full"))
        reader = BlockReader(self.reading, block, self.name, self.own)
        return reader.placed(replace(self._variant(reader, shared + own), option=block.label.text))

    def _variant(self, reader: BlockReader, blocks: list[s.Block]) -> Stage:
        """Read a stage without options, or one option."""
        block = reader.block
        items = list(by_name(blocks, self.faults).values())
        rates = [item for item in items if item.kind == "rate"]
        for extra in rates[1:]:
            hint = "give the other a stage of its own"
            self.faults.add(Fault(extra.span, "a stage has at most one rate item", hint))
        if len(items) > limits.ITEMS:
            self.faults.add(Fault(block.span, f"a stage is limited to {limits.ITEMS} items"))
        reader.users = self.users
        if rates:
            self._sized_by(reader, rates[0])
        lines = {key.text.lower(): key.span.line for key, _ in self.block.entries + block.entries}
        stage = Stage(
            name=self.name,
            used_by=tuple(product in self.users for product in self.reading.products),
            vessels=tuple(self._item(Item, item) for item in items if item.kind == "vessel"),
            rate=self._item(Item, rates[0]) if rates else None,
            line=block.span.line,
            time_line=lines.get("time", 0),
            batch_cost_line=lines.get("batch_cost", 0),
            **reader.fields(but=["skip"], out_of_phase=Count(), in_phase=Count(), time=()),
        )
        most = limits.UNITS_BESIDE_OWNED
        if stage.out_of_phase.high * stage.in_phase.high > most and any(
            k.owned for k in stage.items
        ):
            message = f"a stage that owns equipment is limited to {most:,} units"
            self.faults.add(Fault(block.span, message, "narrow `out_of_phase` or `in_phase`"))
        return stage

    def _sized_by(self, reader: BlockReader, item: s.Block) -> None:
        """Give a block's formulas the size of an item, as V or R, in that item's unit."""
        with self.faults.collect():
            reader.unit = units.read_unit(item.unit.span) if item.unit else None
        reader.variables = {"R" if item.kind == "rate" else "V": reader.unit or units.PLAIN}

    def _item(self, kind: type[AnyItem], block: s.Block) -> AnyItem:
        name = self.name if kind is Tank else block.label.text
        title = f"the tank after {name}" if kind is Tank else f"{self.name}.{name}"
        reader = BlockReader(self.reading, block, title)
        reader.users = self.reading.products if kind is Tank else self.users
        self._sized_by(reader, block)
        fields = reader.fields(cost=(), size=Limits(), factor=())
        unit = reader.unit.name if reader.unit else ""
        return reader.placed(kind(name, unit, line=block.span.line, **fields))


def _of_options(options: list[Stage], block: s.Block) -> Stage:
    first, counts = options[0], []
    for key in COUNTS:
        lows, highs = zip(*(getattr(option, key) for option in options), strict=True)
        counts.append(Count(min(lows), max(highs)))
    untimed = ((),) * len(first.used_by)
    stage = Stage(first.name, counts[0], counts[1], first.used_by, (), None, untimed)
    return replace(stage, line=block.span.line, options=tuple(options))
