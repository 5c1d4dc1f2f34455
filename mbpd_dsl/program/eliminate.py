"""Takes the batches out of a program, which leaves about one variable for each product and item.

A batch has *sources*, terms that it must reach. Tanks carry those along the line, less the
logarithm of their ratio. The least batch is thus a convex function of the other variables, and a
term that rises with a batch can use that function in its place.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.form import Program, Rule, Term

_LEAST_SLOPE = 0.0999  # solving a term for a batch divides by its power, which must not swell it

Place = tuple[int, int]
"""A batch, by its line and its stage."""
BatchTerm = tuple[Term, Place | None]
"""A term, times the least batch at a place if one is named."""


class Link(NamedTuple):
    """A place after `stage` where a batch's logarithm may change by `log_ratio` times a gate."""

    stage: int
    gate: int
    log_ratio: float
    figure: Figure


@dataclass
class Reduced:
    """A program without the batches of its `lines`, but for those that are `kept` as variables.

    A source at the stage -1 holds for its whole line. Each rule comes with the one that it is from.
    `rests` has a term and a power for some of the sources, by number: such a source is divided
    by `(1 - term) ** power`.
    """

    program: Program
    lines: list[tuple[int, ...]]
    links: list[Link]
    rules: list[tuple[Rule | None, list[BatchTerm]]] = field(default_factory=list)
    sources: list[tuple[Term, Place]] = field(default_factory=list)
    kept: dict[int, Place] = field(default_factory=dict)
    rests: dict[int, tuple[Term, float]] = field(default_factory=dict)


def eliminate_batches(program: Program, fold: bool = False) -> Reduced:
    """Put the least batches in place of the variables, if `_links` allows; else keep them all.

    A batch that cannot be solved for stays a variable, and is a source of its own line. The way
    back is to give each batch the greatest of the sources that reach it.

    With `fold`, a rule such as `a / batch + rest <= 1` is solved too. That is exact, but near
    `rest = 1` it is too steep to size a design with.
    """
    lines = [line for line in program.lines.values() if line[0] not in program.gone]
    places = {n: (i, j) for i, line in enumerate(lines) for j, n in enumerate(line)}
    if (links := _links(program, places)) is None:
        return Reduced(program, [], [], [(r, [(t, None) for t in r.terms]) for r in program.rules])
    reduced, exact = Reduced(program, lines, links), set()
    for rule in (rule for rule in program.rules if not rule.family.links):
        if fold and _fold(reduced, rule, places):
            continue
        terms: list[BatchTerm] = []
        for term in rule.terms:
            batches = [n for n in term.slopes if n in places]
            power = term.slopes[batches[0]] if len(batches) == 1 else 0
            if power == 1:
                terms.append((_without(term, batches[0], 1), places[batches[0]]))
            elif power < -_LEAST_SLOPE and len(rule.terms) == 1:
                reduced.sources.append((_without(term, batches[0], -1 / power), places[batches[0]]))
            else:
                terms.append((term, None))
                reduced.kept |= {n: places[n] for n in batches}
                exact |= {n for n in batches if term.slopes[n] > 0}
        if terms:
            reduced.rules.append((rule, terms))
    for n, place in reduced.kept.items():
        reduced.sources.append((Term(0, {n: 1}), place))
        if n in exact:  # a larger batch may break its rule, so it must be this very one
            reduced.rules.append((None, [(Term(0, {n: -1}), place)]))
    for i, line in enumerate(lines):
        low, high, *_ = batch = program.variables[line[0]]
        least, greatest = ({figure: 1.0} if figure else {} for figure in batch.limits)
        if low:
            reduced.sources.append((Term(math.log(low), {}, None, least.copy), (i, -1)))
        if high < math.inf:
            cap = Term(-math.log(high), {}, None, partial(_scaled, greatest.copy, -1))
            reduced.rules += [(None, [(cap, (i, j))]) for j in range(len(line))]
    return reduced


def _fold(reduced: Reduced, rule: Rule, places: Mapping[int, Place]) -> bool:
    """Solve a rule for its batch, if it has two terms under one gate, and one batch between them,
    whose term falls. A sum over the whole plant stays as it is."""
    found = [(k, n) for k, term in enumerate(rule.terms) for n in term.slopes if n in places]
    if len(rule.terms) != 2 or len(found) != 1 or rule.key.is_plant_wide:
        return False
    ((k, batch),) = found
    term, rest = rule.terms[k], rule.terms[1 - k]
    if term.gate != rest.gate or (power := term.slopes[batch]) >= -_LEAST_SLOPE:
        return False
    reduced.rests[len(reduced.sources)] = rest, -1 / power
    reduced.sources.append((_without(term, batch, -1 / power), places[batch]))
    reduced.rules.append((rule, [(rest, None)]))
    return True


def _links(program: Program, places: Mapping[int, Place]) -> list[Link] | None:
    """Find the links: None unless each batch is within a power of one gate of the next, both ways
    and in all lines alike, and the batches of a line are continuous, with the same limits."""
    steps: dict[tuple[int, int, float], list[Term]] = {}
    for family, _, terms in program.rules:
        if family.links:
            others = [(n, slope) for n, slope in terms[0].slopes.items() if n not in places]
            if terms[0].constant or len(others) != 1:
                return None
            stage = min(places[n][1] for n in terms[0].slopes if n in places)
            steps.setdefault((stage, *others[0]), []).append(terms[0])
    firsts = {n: program.variables[program.groups[n][0]] for n in places}
    if any(program.variables[n] != first or first.values for n, first in firsts.items()):
        return None
    lines = len({i for i, _ in places.values()})
    if len(places) != lines * (len(steps) + 1) or any(len(t) != 2 * lines for t in steps.values()):
        return None
    return [
        Link(stage, gate, -slope, next(iter(terms[0].figures())))
        for (stage, gate, slope), terms in steps.items()
        if program.variables[gate].high
    ]


def _without(term: Term, batch: int, scale: float) -> Term:
    slopes = {n: scale * slope for n, slope in term.slopes.items() if n != batch}
    figures = term.figures if scale == 1 else partial(_scaled, term.figures, scale)
    return Term(scale * term.constant, slopes, term.gate, figures)


def _scaled(figures: Callable[[], Mapping[Figure, float]], scale: float) -> dict[Figure, float]:
    return {figure: scale * slope for figure, slope in figures().items()}
