"""Reads a stage, with its items, its options and the tank after it."""

from dataclasses import replace

from mbpd_dsl.common.text import name_key
from mbpd_dsl.language import limits, units
from mbpd_dsl.language.costs import Pricing, read_batch_cost
from mbpd_dsl.language.fill import read_fill
from mbpd_dsl.language.keys import Keys, by_name
from mbpd_dsl.language.owned import read_owned
from mbpd_dsl.language.reader import Reader
from mbpd_dsl.language.source import Fault
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.units import Unit
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.decisions import COUNTS, monomials
from mbpd_dsl.model.plant import Count, Fill, Item, Limits, Stage, Tank


class StageReader:
    def __init__(self, reader: Reader, block: s.Block) -> None:
        self.reader, self.values, self.faults = reader, reader.values, reader.faults
        self.block, self.name, self.keys = block, block.label.text, reader.keys(block)
        everyone = reader.products if "skip" in self.keys.values else ()
        skipped = self.keys.read("skip", everyone, self.values.products)
        self.used = [product for product in reader.products if product not in skipped]

    def stage(self, tank: s.Block | None) -> Stage:
        block = self.block
        shared = [item for item in block.items if item.kind != "option"]
        blocks = by_name((item for item in block.items if item.kind == "option"), self.faults)
        if len(blocks) > limits.OPTIONS:
            self.faults.add(Fault(block.span, f"a stage is limited to {limits.OPTIONS} options"))
        options = [self._option(each, shared) for each in list(blocks.values())[: limits.OPTIONS]]
        stage = _of_options(options, block) if options else self._variant(block, self.keys, shared)
        return self.reader.placed(block, replace(stage, tank=self._tank(tank) if tank else None))

    def _option(self, block: s.Block, shared: list[s.Block]) -> Stage:
        own = [item for item in block.items if item.kind != "option"]
        names = {name_key(item.label.text) for item in shared}
        for item in (item for item in own if name_key(item.label.text) in names):
            message = f"`{item.label.text}` also stands outside the options, and so is in each"
            self.faults.add(Fault(item.label.span, message, "give each option its own, in full"))
        variant = self._variant(block, self.reader.keys(block, self.keys.values), shared + own)
        return self.reader.placed(block, replace(variant, option=block.label.text))

    def _variant(self, block: s.Block, keys: Keys, blocks: list[s.Block]) -> Stage:
        """A stage without options, or one option."""
        name, values = self.name, self.values
        items = list(by_name(blocks, self.faults).values())
        rates = [item for item in items if item.kind == "rate"]
        for extra in rates[1:]:
            hint = "give the other a stage of its own"
            self.faults.add(Fault(extra.span, "a stage has at most one rate item", hint))
        if len(items) > limits.ITEMS:
            self.faults.add(Fault(block.span, f"a stage is limited to {limits.ITEMS} items"))
        rate_unit = self._unit(rates[0]) if rates else None
        size = {"R": rate_unit or units.PLAIN} if rates else {}

        def time(node: s.Node) -> tuple[tuple, ...]:
            if rates and rate_unit is None:
                return ()
            what = f"the time of {name}"
            return self.reader.measure_each(node, Values.time, rate_unit, what, self.used)

        lines = {key.text.lower(): key.span.line for key, _ in self.block.entries + block.entries}
        stage = Stage(
            name=name,
            out_of_phase=keys.read("out_of_phase", Count(), values.count, f"{name}.out_of_phase"),
            in_phase=keys.read("in_phase", Count(), values.count, f"{name}.in_phase"),
            used_by=tuple(product in self.used for product in self.reader.products),
            vessels=tuple(self._equipment(item) for item in items if item.kind == "vessel"),
            rate=self._equipment(rates[0]) if rates else None,
            time=keys.read("time", (), time),
            batch_cost=keys.read(
                "batch_cost", (), read_batch_cost, self.reader, size, name, self.used
            ),
            line=block.span.line,
            time_line=lines.get("time", 0),
            batch_cost_line=lines.get("batch_cost", 0),
        )
        most = limits.UNITS_BESIDE_OWNED
        if stage.out_of_phase.high * stage.in_phase.high > most and any(
            k.owned for k in stage.items
        ):
            message = f"a stage that owns equipment is limited to {most:,} units"
            self.faults.add(Fault(block.span, message, "narrow `out_of_phase` or `in_phase`"))
        return stage

    def _unit(self, block: s.Block) -> Unit | None:
        with self.faults.collect():
            return units.read_unit(block.unit.span) if block.unit else None
        return None

    def _equipment(self, block: s.Block) -> Item:
        """A product that needs no room in a vessel does not pay for its use."""
        keys, title = self.reader.keys(block), f"{self.name}.{block.label.text}"
        item = self._item(block, keys, title, users := self.used)
        if item.factor:
            users = [p for p, own in zip(self.reader.products, item.factor, strict=True) if own]
        size = {_variable(block): self._unit(block) or units.PLAIN}
        cost = keys.read("batch_cost", (), read_batch_cost, self.reader, size, title, users)
        return self.reader.placed(block, replace(item, batch_cost=cost))

    def _item(self, block: s.Block, keys: Keys, title: str, used: list[str]) -> Item:
        reader, unit = self.reader, self._unit(block)
        size: Limits | None = None
        factor = owned = tuple[float, ...]()
        if unit:
            size = None if "size" in keys.values else Limits()
            what = f"the size of {title}"
            size = keys.read("size", size, reader.measure, Values.limits, unit, what)
            what = f"the factor of {title}"
            factor = keys.read("factor", (), reader.measure_each, Values.factor, unit, what, used)
            what = f"an owned size of {title}"
            owned = tuple(keys.read("owned", [], reader.measure, read_owned, unit, what))
        name, line = block.label.text, block.span.line
        what, is_tank = f"the fill of {title}", block.kind == "tank"
        fill = keys.read("fill", Fill(), read_fill, self.values, what, is_tank, self.faults)
        if fill.least and any(len(monomials(each)) > 1 for each in factor):
            message = f"under a least fill, the factor of {title} must be a single term"
            hint = "a sum of choices could not be held above the fill; keep only the greatest fill"
            self.faults.add(Fault(keys.values["factor"].span, message, hint))
        sized = name, unit.name if unit else "", (), size or Limits(), factor, line
        item = Item(*sized, fill=fill, owned=owned)
        pricing = Pricing(keys, reader, {_variable(block): unit or units.PLAIN}, title)
        return pricing.priced(item, unit if size else None)

    def _tank(self, block: s.Block) -> Tank:
        keys, word = self.reader.keys(block), self.values.word
        item = self._item(block, keys, f"the tank after {self.name}", self.reader.products)
        holds = keys.read("holds", Tank.holds, word, "`holds`", ("sum", "max"))
        tank = Tank(
            **{**vars(item), "name": self.name},
            required=keys.read("required", "no", word, "`required`", ("yes", "no")) == "yes",
            max_ratio=keys.read("max_ratio", Tank.max_ratio, self._max_ratio),
            holds="max" if holds == "max" else "sum",
        )
        return self.reader.placed(block, tank)

    def _max_ratio(self, node: s.Node) -> float:
        if (ratio := self.values.ratio(node, "`max_ratio`")) >= 1:
            return ratio
        hint = "it is the larger batch over the smaller"
        raise Fault(node.span, "`max_ratio` must be 1 or more", hint)


def _of_options(options: list[Stage], block: s.Block) -> Stage:
    first, counts = options[0], []
    for key in COUNTS:
        lows, highs = zip(*(getattr(option, key) for option in options), strict=True)
        counts.append(Count(min(lows), max(highs)))
    untimed = ((),) * len(first.used_by)
    stage = Stage(first.name, counts[0], counts[1], first.used_by, (), None, untimed)
    return replace(stage, line=block.span.line, options=tuple(options))


def _variable(block: s.Block) -> str:
    return "R" if block.kind == "rate" else "V"
