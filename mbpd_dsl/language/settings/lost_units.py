"""Warns where `--set` puts a plain number in the place of a value whose unit mattered.

A unit mattered if some figure of the plant changes when the old value is read without it. Only the
figures that depend on the setting are read again.
"""

import re
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from mbpd_dsl.language import units
from mbpd_dsl.language.formulas.algebra import Formula, terms_of
from mbpd_dsl.language.formulas.definitions import bare_unit, reached, walk_through
from mbpd_dsl.language.formulas.scope import Scope, formulas_of
from mbpd_dsl.language.formulas.shares import is_percentage
from mbpd_dsl.language.settings.lost_percent import is_share, report_lost_percent
from mbpd_dsl.language.settings.overrides import Replacement
from mbpd_dsl.language.source import Fault, Faults, Source, Span
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.number_hints import operand
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.language.values import Values
from mbpd_dsl.model.cost_curve import CostCurve
from mbpd_dsl.model.formula_text import figure_text, limits_text
from mbpd_dsl.model.plant import Limits

Definitions = Mapping[str, s.Definition]
Units = units.Unit | dict[str, units.Unit] | None
"""That of a figure, or those of the variables in a cost."""
_LONGEST_HINT = 400
_REFUSED = "refused"


@dataclass(frozen=True)
class UnitUse:
    """A key that takes a unit, with what its reader needs to read it again."""

    reader: Callable[..., Any]
    node: s.Node
    unit: Units
    what: str
    products: Sequence[Any]


class _IgnoredFaults(Faults):
    """The faults of a trial reading are not the plant's."""

    def add(self, fault: Fault) -> None:
        return


@dataclass(frozen=True)
class LostUnits:
    """`written` are the file's definitions, and `scope` has those after the settings."""

    written: Definitions
    scope: Scope
    uses: Sequence[UnitUse]
    folder: Path | None

    @property
    def current(self) -> Definitions:
        return self.scope.definitions

    @property
    def products(self) -> list[str]:
        return list(self.scope.products.values())

    def report(self, settings: Sequence[Replacement], faults: Faults) -> None:
        """A warning; or an error, beside that of a key which the lost unit has spoilt."""
        for each in settings:
            parts = *walk_through(each.old, self.written), *walk_through(each.new, self.current)
            if any(map(is_percentage, parts)):
                before, now = self._values(self.written), self._values(self.current)
                report_lost_percent(each, before.scope, now.scope, faults)
        lost = {each: figure for each in settings if (figure := self._misread(each))}
        lets = {setting.name for setting in lost if setting.is_let}
        for setting, figure in lost.items():
            if lets.isdisjoint(reached(setting.new, self.current)):  # else that `let` is to blame
                old = self._units(setting)
                message = (
                    f"the file gives {setting.name} in {' and '.join(old)}, but a plain number "
                    f"takes the default unit where it is used: {figure}"
                )
                if figure.endswith(_REFUSED):
                    faults.add(Fault(setting.new.span, message, self._hint(setting, old)))
                else:
                    faults.warn(setting.new.span, message, self._hint(setting, old))

    def _values(self, definitions: Definitions) -> Values:
        faults, currency = _IgnoredFaults(), self.scope.currency
        return Values(Scope(dict(definitions), self.products, self.folder, faults, currency))

    def _units(self, setting: Replacement) -> dict[str, bool]:
        """The units in the old value and behind it, each with whether it is made of kg and h."""
        found = {}
        for span in _unit_spans(walk_through(setting.old, self.written), self.written):
            try:
                unit = self.scope.unit(span)
                found[unit.name] = unit.scale == 1 and not unit.dimension[-1]
            except Fault:
                found[span.text] = False
        return found

    def _misread(self, setting: Replacement) -> str:
        """A figure that took the old value's unit and now has a plain term, in words."""
        if not (old := self._units(setting)):
            return ""
        now = self._values(self.current)
        plain = {p for p in (None, *self.products) if _kinds(now, setting.new, [p])[0]}
        if not plain or is_share(now.scope, setting.new, plain) or self._has_money(setting.new):
            return ""
        (kept, kept_node), (bare, bare_node) = (self._before(setting, k) for k in (True, False))
        for use in self.uses:
            if use.node is setting.new:
                nodes = kept_node, bare_node
            elif setting.is_let and setting.name in reached(use.node, self.current):
                nodes = use.node, use.node
            else:
                continue
            readings = zip((kept, bare, now), (*nodes, use.node), strict=True)
            figures = (_figures(use, *reading) for reading in readings)
            for product, was, without, figure in zip(use.products, *figures, strict=True):
                # The old value may not go with the other settings. Then kg and h are the defaults.
                mattered = was != without if was else not all(old.values())
                if mattered and product in plain and (was or figure):
                    each = f" for {product}" if len(use.products) > 1 else ""
                    return f"{use.what} is now {figure + each if figure else _REFUSED}"
        return ""

    def _has_money(self, node: s.Node) -> bool:
        """A sum of money is a plain term, though it has its unit."""
        with suppress(Fault):
            spans = _unit_spans(walk_through(node, self.current), self.current)
            return any(self.scope.unit(span).is_money for span in spans)
        return False

    def _before(self, setting: Replacement, with_units: bool) -> tuple[Values, s.Node]:
        """The plant's names with the old value back in place, and that value."""

        def trial(node: s.Node) -> s.Node:
            if isinstance(node, s.Choose):
                return node
            numbers = (part for part in s.walk(node) if isinstance(part, s.Number))
            edits = {n.span: "1e-6" for n in numbers if not float(n.digits)}  # `0 t` is 0 kg too
            if not with_units:
                edits |= dict.fromkeys(_unit_spans(s.walk(node), self.written), " ")
            with suppress(Fault):
                return parse_value(Source("", _edited(node.span, edits)))
            return node

        behind = reached(setting.old, self.written)
        if setting.is_let:
            behind[setting.name] = self.written[setting.name]
        trials = {name: replace(each, value=trial(each.value)) for name, each in behind.items()}
        return self._values({**self.current, **trials}), trial(setting.old)

    def _hint(self, setting: Replacement, old: Collection[str]) -> str:
        """The new value in the old unit, if there was just one and the two then agree in kind."""
        now, new, products = self._values(self.current), setting.new, (None, *self.products)
        old_plain, _ = _kinds(self._values(self.written), setting.old, products)
        _, old_kinds = _kinds(*self._before(setting, with_units=True), products)
        if len(old) == 1 and "\n" not in new.span.text:
            (unit,) = old
            if isinstance(setting.old, s.Quantity) and self._has_money(setting.old):
                return _to_type(setting.name, f"{operand(new)} {unit}")
            parts = _plain_parts(new, lambda part: _kinds(now, part, products))
            text = _edited(new.span, {part.span: f"{operand(part)} {unit}" for part in parts})
            with suppress(Fault):
                plain, kinds = _kinds(now, parse_value(Source("", text)), products)
                fits = not (plain or old_plain) and kinds and kinds <= old_kinds
                if fits and len(text) < _LONGEST_HINT:
                    return _to_type(setting.name, text)
        return "give each term of the new value the unit that you mean"


def _to_type(name: str, value: str) -> str:
    """The hint with a setting as a shell takes it, in double quotes where those will do."""
    text = f"{name}=" + (value if "'" in value else value.replace('"', "'"))
    quoted = shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
    return f"write {quoted} to keep that unit"


def _unit_spans(nodes: Iterable[s.Node], definitions: Definitions) -> Iterator[Span]:
    for node in nodes:
        if isinstance(node, s.Quantity) and not is_percentage(node):
            yield node.unit.span
        elif isinstance(node, s.Range) and (unit := bare_unit(node, definitions)):
            yield unit


def _formulas(scope: Scope, node: s.Node, product: str | None) -> list[Formula]:
    """The formulas in a value. In `1, 5 m3`, as `owned` reads it, the last unit is for all."""
    node = scope.follow(node)
    parts = node.parts if isinstance(node, s.List) and not node.bracketed else (node,)
    *others, last = (formulas_of(scope.value(part, product)) for part in parts)
    before = [formula for formulas in others for formula in formulas]
    is_shared = isinstance(parts[-1], s.Quantity) and not any(x.has_unit for x in before)
    return last if is_shared else before + last


def _kinds(values: Values, node: s.Node, products: Iterable[str | None]) -> tuple[set, set]:
    """A value's terms without their coefficients: the plain ones, and those with a unit."""
    formulas: list[Formula] = []
    for product in products:
        with suppress(Fault):
            formulas += _formulas(values.scope, node, product)
            if product is None:
                break
    plain = {term.as_coeff_Mul()[1] for f in formulas for term in terms_of(f.plain)}
    return plain, {term.as_coeff_Mul()[1] for f in formulas for term in terms_of(f.united)}


def _plain_parts(node: s.Node, kinds: Callable[[s.Node], tuple[set, set]]) -> Iterator[s.Node]:
    """The largest parts of a value that each want a unit after them."""
    plain, united = kinds(node)
    if plain and not united and not isinstance(node, s.Range | s.Negation):
        yield node
    elif plain and not isinstance(node, s.Call | s.Power | s.Quantity | s.Reciprocal):
        for part in s.children(node):
            if not isinstance(node, s.Multiplication) or kinds(part)[1]:
                yield from _plain_parts(part, kinds)


def _edited(span: Span, edits: Mapping[Span, str]) -> str:
    text = span.text
    for part in sorted(edits, key=lambda part: -part.start):
        text = text[: part.start - span.start] + edits[part] + text[part.end - span.start :]
    return text


def _figures(use: UnitUse, values: Values, node: s.Node) -> tuple[str, ...]:
    """What the key comes to for each of its products; empty where it cannot be read."""
    unit, variables = "", "BR"
    if isinstance(use.unit, dict):
        variables = "B" * (use.reader is Values.batch_cost) + "".join(use.unit)
    elif use.unit and use.reader is not Values.time:
        unit = use.unit.name.replace("money/", "per ").replace("money", "")
        unit += "/kg" if use.reader is Values.factor else ""
    else:
        unit = "h"

    def read(product: str) -> str:
        with suppress(Fault):
            figure = use.reader(values, node, use.unit, use.what, product)
            return f"{_shown(figure, variables)} {unit}".strip()
        return ""

    return tuple(values.each_product(read, use.products).values())


def _shown(figure: object, variables: str) -> str:
    if isinstance(figure, Limits):
        return limits_text(figure, 12)
    if isinstance(figure, CostCurve):
        return f"{figure.formula.at(1000):.12g} at {variables} = 1000"
    if isinstance(figure, list):
        return ", ".join(figure_text(each, 12) for each in figure)
    if isinstance(figure, tuple):
        terms = [
            figure_text(c, 12)
            + "".join(f" * {v}^{p:g}" for v, p in zip(variables, powers, strict=False) if p)
            for c, *powers in figure
        ]
        text = " + ".join(terms) or "0"
        return f"({text})" if " " in text else text
    return figure_text(cast(float, figure), 12)
