"""What a sweep is asked to vary, from `--vary` or from Python, and the plant at each point."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from mbpd_dsl.common import interrupts
from mbpd_dsl.common.text import listed, setting_parts
from mbpd_dsl.errors import InputError, PlantError, check_number, expect
from mbpd_dsl.language import check_unchanged, with_settings
from mbpd_dsl.language.settings.overrides import overlaid, setting_key
from mbpd_dsl.language.settings.python_values import is_list
from mbpd_dsl.language.source import Fault, Source
from mbpd_dsl.language.syntax import nodes as s
from mbpd_dsl.language.syntax.parser import parse_value
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.study.sweep import Variation

_STEPS = {1: 9, 2: 5}  # by the number of settings
_MOST_POINTS = 10_000


def read_variations(
    vary: str | Sequence[str] | Mapping[str, Any], steps: int | Sequence[int] | None = None
) -> list[Variation]:
    """Read what to vary. `steps` is one number for every range, or a number for each."""
    expect("vary", vary, str | list | tuple | Mapping, 'a dict, such as {"horizon": [5000, 6000]}')
    texts = [vary] if isinstance(vary, str) else vary
    pairs = texts.items() if isinstance(texts, Mapping) else (setting_parts(str(t)) for t in texts)
    given = [(str(name).strip(), _figures(str(name).strip(), value)) for name, value in pairs]
    if len(given) not in _STEPS:
        raise InputError("a sweep varies one name or two; fix any others with --set")
    counts = _counts(steps, sum(is_range for _, (is_range, _) in given), _STEPS[len(given)])
    found = []
    for name, (is_range, figures) in given:
        values = [value for value, _ in figures]
        values = _spaced(name, values[0], values[1], counts.pop(0)) if is_range else values
        found.append(Variation(name, tuple(float(f"{v:.12g}") for v in values), figures[-1][1]))
    if (points := math.prod(len(each.values) for each in found)) > _MOST_POINTS:
        raise InputError(f"a sweep has at most {_MOST_POINTS:,} points, and this has {points:,}")
    return found


def plants_at(base: Plant, variations: Sequence[Variation]) -> list[Plant]:
    """`base` at each point, built again from its text. The last setting changes fastest.

    A variation replaces the plant's own override of that name.
    """
    check_unchanged(base)
    if len({setting_key(each.name) for each in variations}) < len(variations):
        raise InputError(f"{variations[0].name} is varied twice")
    given, plants = dict(base.origin.overrides), []
    for values in product(*(each.values for each in variations)):
        interrupts.check()
        own = {each.name: each.written(k) for each, k in zip(variations, values, strict=True)}
        try:
            plants.append(with_settings(base, overlaid(given, own)))
        except PlantError as error:
            cause = listed([f"{name} to {value}" for name, value in own.items()])
            mends = "".join(_whole_steps(each, error) for each in variations)
            raise InputError(f"--vary takes {cause}, as --set would:\n{error}{mends}") from None
    return plants


def _figures(name: str, value: Any) -> tuple[bool, list[tuple[float, str]]]:
    """Whether it is a range; and its two ends, or else its values, each with its unit."""
    node = _parsed(value) if isinstance(value, str) else None
    if isinstance(node, s.Range):
        figures = [_figure(node.low), _figure(node.high)]
    elif isinstance(node, s.List):
        figures = list(map(_figure, node.parts))
    elif isinstance(node, s.Quantity) and isinstance(node.inner, s.List):
        own = map(_figure, node.inner.parts)
        figures = [(math.nan if unit else k, node.unit.text) for k, unit in own]
    else:  # Python's numbers are read by their text, as an override is: a float32 of 0.1 is 0.1
        figures = [_figure(_parsed(str(k))) for k in value] if is_list(name, value) else []
    if not (name and figures and all(math.isfinite(k) for k, _ in figures)):
        raise InputError(
            f"--vary {name}={value}: write NAME=LOW..HIGH with two numbers, as in "
            '"horizon=4000..8000 h", or a list of numbers, as in "horizon=[4000, 6000] h"'
        )
    units = [unit for _, unit in figures]
    if len(set(units[isinstance(node, s.Range) and not units[0] :])) > 1:
        raise InputError(f"--vary {name}={value}: give one unit, after the range or the list")
    return isinstance(node, s.Range), figures


def _parsed(text: str) -> s.Node | None:
    try:
        return parse_value(Source("--vary", text.strip()))
    except Fault:
        return None


def _figure(node: s.Node | None) -> tuple[float, str]:
    """A number and its unit. Anything else is NaN."""
    sign, node = (-1, node.inner) if isinstance(node, s.Negation) else (1, node)
    unit, node = (node.unit.text, node.inner) if isinstance(node, s.Quantity) else ("", node)
    return sign * float(node.digits) if isinstance(node, s.Number) else math.nan, unit


def _counts(steps: Any, ranges: int, default: int) -> list[int]:
    """The number of values for each range."""
    if steps is None:
        return [default] * ranges
    several = isinstance(steps, list | tuple) or getattr(steps, "ndim", 0) == 1
    counts = [
        check_number("steps", k, 1, _MOST_POINTS, True) for k in (steps if several else [steps])
    ]
    if not ranges:
        raise InputError("steps are for a range, such as 4000..8000; a list has its own values")
    if len(counts) not in (1, ranges):
        raise InputError("give one number of steps, or one for each range")
    return counts * (ranges // len(counts))


def _spaced(name: str, low: float, high: float, steps: int) -> list[float]:
    if low > high:
        raise InputError(f"--vary {name}: the range is reversed; put the smaller end first")
    if steps == 1 and low < high:
        raise InputError("steps must be 2 or more, to take in both ends of the range")
    return [low + (high - low) * k / max(steps - 1, 1) for k in range(steps)]


def _whole_steps(variation: Variation, error: PlantError) -> str:
    """The mend for a count that the steps take between two whole numbers."""
    low, high = variation.values[0], variation.values[-1]
    faults = (each for each in error.diagnostics if "a whole number" in each.message)
    is_count = any(each.file == f"--set {variation.name}" for each in faults)
    is_between = not all(float(value).is_integer() for value in variation.values)
    if is_count and is_between and low >= 1 and low % 1 == high % 1 == 0:
        return f"\n--steps {high - low + 1:.0f} takes each whole number of the range"
    return ""
