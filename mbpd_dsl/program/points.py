"""Arithmetic on a program's rules: at a point, or at the best of a box from `low` to `high`."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

from mbpd_dsl.program.form import WORKABLE, Family, Point, Program, Rule, Term, Variable, exp, log
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.tallies import GateGroup

_TOLERANCE = 1e-9  # as in the checker, which must find the same sizes and units fit to serve
_SHORTFALL = 0.995 * _TOLERANCE  # by which whole batches may miss the demand, and pass the checker


def least_log(term: Term, low: Point, high: Point) -> float:
    """Find a term's least logarithm; with the ends swapped, its greatest. A factor of 0 wins."""
    if term.gate is not None and low[term.gate] < 0.5:
        return -math.inf
    total = term.constant
    for n, slope in term.slopes.items():
        total += slope * (low[n] if slope > 0 else high[n])
    return -math.inf if math.isnan(total) else total


def total(terms: Iterable[Term], low: Point, high: Point | None = None) -> float:
    return sum([exp(least_log(term, low, high or low)) for term in terms], 0.0)


def sum_at(family: Family, point: Point) -> float:
    return total(family.sums.get(Key(), ()), point)


def reprice(program: Program, point: Point) -> None:
    """Put each variable with a curve, and no rule of its own, onto its curve."""
    up = program.sides[0]
    settle(program, point, [n for n, v in enumerate(program.variables) if v.curve and not up[n]])


def least(rule: Rule, group: Collection[int], low: Point, high: Point, slack: float = 0) -> float:
    """Find the least common value of some variables that keeps a rule; infinite if none does."""
    return _root(_profile(rule, group, low, high, 1), slack)


def greatest(
    rule: Rule, group: Collection[int], low: Point, high: Point, slack: float = 0
) -> float:
    return -_root(_profile(rule, group, low, high, -1), slack)


def _profile(
    rule: Rule, group: Collection[int], low: Point, high: Point, sign: int
) -> list[tuple[float, float]]:
    """Write each term that counts as a constant and a slope in the group's value times `sign`."""
    pairs = []
    for constant, slopes, gate, _ in rule.terms:
        own = 0.0
        for n, slope in slopes.items():
            if n in group:
                own += sign * slope
            else:
                constant += slope * (low[n] if slope > 0 else high[n])
        if constant > -math.inf and (gate is None or low[gate] > 0.5):
            pairs.append((constant, own))
    return pairs


def _root(pairs: Sequence[tuple[float, float]], slack: float) -> float:
    """Find the least x with `sum(exp(c + s x)) <= 1 + slack`, by Newton's method from below."""
    if len(pairs) == 1 and pairs[0][1] < 0:
        return (slack - pairs[0][0]) / pairs[0][1]
    if not any(slope < 0 for _, slope in pairs):
        return -math.inf
    spare = log(max(1 + slack - sum(exp(c) for c, slope in pairs if not slope), 0))
    pairs = [(c - spare, slope) for c, slope in pairs if slope]
    x = max(-c / slope for c, slope in pairs if slope < 0)
    if not math.isfinite(x):
        return x
    for _ in range(100):
        parts = [(exp(c + slope * x), slope) for c, slope in pairs]
        value, fall = sum(part for part, _ in parts), sum(part * slope for part, slope in parts)
        if value <= 1 + 1e-14:
            break
        if not fall < 0:
            return math.inf
        x -= math.log(value) * value / fall
    return x


def fitting_batch(
    program: Program, line: Sequence[int], rules: Iterable[Rule], low: Point, high: Point
) -> float:
    """Find the largest common batch that suits every point of a box; 1 kg if nothing limits it."""
    fits = min([program.box[1][line[0]], *(greatest(rule, line, high, low) for rule in rules)])
    return fits if fits < math.inf else 0.0


def needed(program: Program, n: int, low: Point, high: Point) -> float:
    """Find the least that a variable's rules and its curve allow, at best within a box.

    Precondition: its curve rises, or the box is one point.
    """
    variable = program.variables[n]
    need = max([program.box[0][n], *(least(rule, (n,), low, high) for rule in program.sides[0][n])])
    if variable.curve:
        need = max(need, variable.curve.at(low[variable.curve.argument]))
    if variable.whole and need < WORKABLE:
        return log(math.ceil(exp(need - _SHORTFALL)))
    return need


def settle(program: Program, point: Point, numbers: Iterable[int] | None = None) -> None:
    """Give the variables that follow, or some of them, the least values that their rules allow."""
    high, wanted = program.box[1], None if numbers is None else set(numbers)
    for n in (n for n in program.followers if wanted is None or n in wanted):
        if (variable := program.variables[n]).role == "gate":
            for group in (group for group in program.gate_groups if group.gates[0] == n):
                _open_first(program, point, group)
        else:
            point[n] = min(_enough(variable, needed(program, n, point, point)), high[n])


def _enough(variable: Variable, need: float) -> float:
    """Round a need up to a place. A listed or a marked value meets it within the checker's
    tolerance: a hair above it, the program would pay for the next size, and the checker not."""
    listed = [place for place in map(log, variable.values) if place >= need - _TOLERANCE]
    marked = [place for place in map(log, variable.marks) if need >= place >= need - _TOLERANCE]
    return next(iter(listed or marked), need)


def _open_first(program: Program, point: Point, group: GateGroup) -> None:
    """Open the first gate that may open and whose rules hold; or else the last."""
    for n in group.gates:
        point[n] = 0.0
    if group.parent is None or point[group.parent] > 0.5:
        gates = [n for n in group.gates if program.box[1][n]]
        for n in gates:
            point[n] = 1.0
            holds = (total(rule.terms, point) <= 1 + _TOLERANCE for rule in program.gated[n])
            if n == gates[-1] or all(holds):
                break
            point[n] = 0.0


def broken_rule(program: Program, point: Point, tolerance: float) -> str:
    """Name a limit or a rule that the point breaks, in the user's terms; else give nothing."""
    for n, (variable, low, high) in enumerate(zip(program.variables, *program.box, strict=True)):
        if not low - tolerance <= point[n] <= high + tolerance and n not in program.gone:
            figure = variable.limits[point[n] > high]
            return figure.name if figure else "the range of a variable"
        if (curve := variable.curve) and point[n] < curve.at(point[curve.argument]) - tolerance:
            return "the curve of a variable"
    for family, key, terms in program.rules:
        if not total(terms, point) <= 1 + tolerance:
            names = ", ".join(filter(None, key))
            return f"{family.name} ({names})" if names else family.name
    return ""


def own_check(program: Program) -> Callable[[Point], str]:
    """Make a check of the program's own rules, for a question that has no plant to check."""
    return partial(broken_rule, program, tolerance=1e-8)
