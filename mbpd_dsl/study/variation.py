"""`--vary NAME=LOW..HIGH`: the values of a sweep, and the plant at each."""

import math
from dataclasses import dataclass

from mbpd_dsl.errors import InputError, PlantError
from mbpd_dsl.language import load
from mbpd_dsl.language.source import Fault, Source
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.search.settings import check_number
from mbpd_dsl.text import name_key


@dataclass(frozen=True)
class Variation:
    """Evenly spaced values of a name that `--set` takes, all in `unit`, which may be empty."""

    name: str
    values: tuple[float, ...]
    unit: str

    def plants(self, base: Plant) -> list[Plant]:
        """`base` at each value, read again from its file."""
        fixed, plants = dict(base.origin.overrides), []
        if name_key(self.name) in map(name_key, fixed):
            raise InputError(f"{self.name} is in both --vary and --set")
        for setting in (f"{value:.12g} {self.unit}".rstrip() for value in self.values):
            try:
                plants.append(load(base.origin.file, {**fixed, self.name: setting}))
            except PlantError as error:
                cause = f"--vary takes {self.name} to {setting}, as --set would"
                raise InputError(f"{cause}:\n{error}{self._whole_steps(error)}") from None
        return plants

    def _whole_steps(self, error: PlantError) -> str:
        """The mend for a count that the steps take between two whole numbers."""
        low, high = self.values[0], self.values[-1]
        is_count = any("a whole number" in each.message for each in error.diagnostics)
        is_between = not all(float(value).is_integer() for value in self.values)
        if is_count and is_between and low >= 1 and low % 1 == high % 1 == 0:
            return f"\n--steps {high - low + 1:.0f} takes each whole number of the range"
        return ""


def parse_variation(text: str, steps: int) -> Variation:
    check_number("steps", steps, 1, 10_000, whole=True)
    name, _, value = text.partition("=")
    try:
        node = parse_value(Source("--vary", value.strip()))
    except Fault:
        node = None
    ends = (node.low, node.high) if isinstance(node, s.Range) else (None, None)
    (low, low_unit), (high, unit) = map(_end, ends)
    if not name or not math.isfinite(high - low):
        example = 'as in "horizon=4000..8000 h"'
        raise InputError(f"--vary {text}: write NAME=LOW..HIGH with two numbers, {example}")
    if low_unit and low_unit != unit:
        raise InputError(f"--vary {text}: give one unit, after the range")
    if low > high:
        raise InputError(f"--vary {text}: the range is reversed; put the smaller end first")
    if steps == 1 and low < high:
        raise InputError("steps must be 2 or more, to take in both ends of the range")
    values = (low + (high - low) * k / max(steps - 1, 1) for k in range(steps))
    return Variation(name.strip(), tuple(float(f"{v:.12g}") for v in values), unit)


def _end(node: s.Node | None) -> tuple[float, str]:
    """A number and its unit. Anything else is NaN."""
    sign, node = (-1, node.inner) if isinstance(node, s.Negation) else (1, node)
    unit, node = (node.unit.text, node.inner) if isinstance(node, s.Quantity) else ("", node)
    return sign * float(node.digits) if isinstance(node, s.Number) else math.nan, unit
