"""Finds the rules that a point breaks, and the linear cuts that rule it out.

Every cut is a tangent of a convex function, so it holds for all designs, at every node.
"""

import math
from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.exact.layout import Layout
from mbpd_dsl.program.form import Term

_NOTHING = Term(-1e30, {})  # in a line's slot for a source that only other lines have
_LEAST_SHARE = 1e-8  # a flatter tangent would have coefficients that the LP drops
_STEEPEST = math.log(0.99)  # past this rest, a source goes on along its tangent


class Cuts(NamedTuple):
    """Rows `matrix @ x <= bound`. Row `owner[k]` has `weight[k]` of the term `term[k]`, whose
    batch, if it has one, came from the term `source[k]`."""

    matrix: Array
    bound: Array
    owner: Indices
    term: Indices
    source: Indices
    weight: Array


class Separator:
    """The terms of a program as arrays: the rules' first, then the sums', the sources, a 1,
    and the sources' rests.

    Each term of a sum has a column of its own, its *share*, after the layout's columns.
    The sources stand in a table, with a row for each line and one *slot* or more for each stage.
    """

    def __init__(self, layout: Layout) -> None:
        rows, stages = self.shape = layout.shape
        ruled = [entry for rule in layout.rules for entry in rule]
        summed = [entry for terms in layout.sums for entry in terms]
        taken, table = Counter[tuple[int, int]](), {}
        for number, (_, (i, j)) in enumerate(layout.sources):
            table[i, j, taken[i, j]] = number
            taken[i, j] += 1
        slots = sorted({slot[1:] for slot in table}) or [(-1, 0)]
        numbers = [table.get((i, *slot), -1) for i in range(rows) for slot in slots]
        self.terms = terms = [term for term, _ in ruled + summed]
        self.ruled, self.summed = len(ruled), slice(len(ruled), len(terms))
        terms += [layout.sources[n][0] if n >= 0 else _NOTHING for n in numbers]
        self._sources, self._one = slice(self.summed.stop, len(terms)), len(terms)
        rests = {
            t: layout.rests[n] for t, n in enumerate(numbers, self.summed.stop) if n in layout.rests
        }
        terms += [Term(0, {}), *(rest for rest, _ in rests.values())]
        self._bent = np.array(list(rests), dtype=np.intp)
        self._powers = np.array([power for _, power in rests.values()])
        # By source: its rest; and the slope in that, and the constant, of its last tangent.
        self._rest_of = np.full(len(terms), self._one)
        self._rest_of[self._bent] = np.arange(self._one + 1, len(terms))
        self._steepness, self._lift = np.zeros((2, len(terms)))
        self.first_share = len(layout.lower)
        self.width = self.first_share + len(summed)

        depth = max(len(term.slopes) for term in terms)
        padding = [[0] * (depth - count) for count in range(depth + 1)]
        columns = [[*term.slopes, *padding[len(term.slopes)]] for term in terms]
        slopes = [[*term.slopes.values(), *padding[len(term.slopes)]] for term in terms]
        self.columns = np.array(columns, dtype=np.intp).T.copy()
        self.slopes = np.array(slopes, dtype=float).T.copy()
        self.constants = np.array([term.constant for term in terms], dtype=float)
        places = [place or (rows, 0) for _, place in ruled + summed]
        places += [(rows, 0)] * (len(terms) - len(places))
        self.batch = np.array([i * stages + j for i, j in places], dtype=np.intp)
        self.gates = np.array([-1 if term.gate is None else term.gate for term in terms])
        self.sizes = np.array([len(rule) for rule in layout.rules], dtype=np.intp)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.rule_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        self.sum_starts = np.cumsum([0, *map(len, layout.sums)])[:-1]

        # reach[j] @ x[tanks] is the logarithm of the ratios from the first stage to stage j.
        self.tanks = np.array([link.gate for link in layout.links], dtype=np.intp)
        reach = [[way.log_ratio * (way.stage < j) for way in layout.links] for j in range(stages)]
        self.reach = np.array(reach, dtype=float)
        self._slot_stage = np.array([stage for stage, _ in slots], dtype=np.intp)
        self._everywhere = np.count_nonzero(self._slot_stage < 0)  # these slots come first
        self._distance = np.zeros((stages, len(slots)))
        self._places, self._batches = np.arange(rows * stages), np.zeros(rows * stages + 1)
        self._open = np.zeros(len(terms))

    def open_gates(self, lower: Array) -> None:
        """Count only the terms of the gates that these lower bounds open."""
        self._open = np.where((self.gates < 0) | (lower[self.gates] > 0.5), 0.0, -1e30)

    def evaluate(self, x: Array) -> None:
        """Set `values`, the logarithm of each term at `x`, and `batches` likewise."""
        rows, stages = self.shape
        values = np.add.reduce(x[self.columns] * self.slopes) + self.constants + self._open
        if len(self._bent):
            self._bend(values)
        along = self.reach @ x[self.tanks]
        slots, first = len(self._slot_stage), self._everywhere
        np.abs(along[:, None] - along[self._slot_stage[first:]], out=self._distance[:, first:])
        self._carried = values[self._sources].reshape(rows, 1, slots) - self._distance
        self._origin = self._carried.argmax(axis=2).ravel()
        self._batches[:-1] = self._carried.reshape(-1, slots)[self._places, self._origin]
        self.batches = self._batches[:-1].reshape(rows, stages)
        self.values = values + self._batches[self.batch]
        self.x = x

    def _bend(self, values: Array) -> None:
        """Raise each source that has a rest by `-power * log(1 - rest)`, which is convex."""
        rests = values[self._one + 1 :]
        touching = np.minimum(np.maximum(rests, -12.0), _STEEPEST)
        left = -np.expm1(touching)
        self._steepness[self._bent] = steepness = self._powers * (1 - left) / left
        self._lift[self._bent] = lift = -self._powers * np.log(left) - steepness * touching
        values[self._bent] += lift + steepness * rests

    def separate(self, tolerance: float, most: int) -> tuple[Cuts | None, float]:
        """Cuts for the rules that the last point breaks beyond `tolerance`; the worst break."""
        values = self.values
        shares = np.exp(np.minimum(values[self.summed], 30))
        short = shares - self.x[self.first_share :]
        worst = float(np.add.reduceat(shares, self.sum_starts).max()) - 1 if len(shares) else 0.0
        broken = tangents = self.starts[:0]
        if worst > tolerance:
            tangents = np.flatnonzero(short > max(0.02 * short.max(), tolerance / len(short)))
        if self.ruled:
            own = values[: self.ruled]
            top = np.maximum.reduceat(own, self.starts)
            parts = np.exp(own - top[self.rule_of])
            totals = np.add.reduceat(parts, self.starts)
            excess = top + np.log(totals)
            broken = np.flatnonzero(excess > tolerance)
            if len(broken):
                worst = max(worst, float(excess[broken].max()))
                if len(broken) > most:
                    broken = np.sort(broken[np.argpartition(-excess[broken], most)[:most]])
        if not len(broken) and not len(tangents):
            return None, worst
        chosen = np.zeros(len(self.sizes), dtype=bool)
        chosen[broken] = True
        term = np.flatnonzero(chosen[self.rule_of])
        weight = parts[term] / totals[self.rule_of[term]] if len(term) else np.zeros(0)
        owner = np.searchsorted(broken, self.rule_of[term])
        return self.cuts(owner, term, weight, len(broken), tangents, shares[tangents]), worst

    def binding(self, slack: float) -> Mask:
        """The terms that bind at the last point: in a sum, in a tight rule, or a source of one."""
        rows, stages = self.shape
        found = np.zeros(len(self.terms), dtype=bool)
        found[self.summed] = self.values[self.summed] > np.log(1e-6)
        if self.ruled:
            totals = np.add.reduceat(np.exp(self.values[: self.ruled]), self.starts)
            found[: self.ruled] = (totals > 1 - slack)[self.rule_of]
        pressed = np.bincount(self.batch[found], minlength=rows * stages + 1)[:-1] > 0
        sets_batch = self._carried > self.batches[:, :, None] - slack
        matters = sets_batch & pressed.reshape(rows, stages, 1)
        found[self._sources] = matters.any(axis=1).ravel()
        return found

    def cuts(
        self,
        owner: Indices,
        term: Indices,
        weight: Array,
        count: int,
        tangents: Indices,
        points: Array,
    ) -> Cuts:
        """`count` rows for rules, then a row for each share in `tangents`, touching at `points`.

        For weights w that add up to 1, a rule implies `sum(w * (log(term) - log(w))) <= 0`.
        A share t and its term obey `t >= p * (1 + log(term) - log(p))` for any p.
        """
        rows, stages = self.shape
        points = np.minimum(np.maximum(points, _LEAST_SHARE), 1.0)
        share_rows = np.arange(count, count + len(tangents))
        weight = np.where(weight < _LEAST_SHARE, 0.0, weight)
        weight = weight / np.bincount(owner, weight, count)[owner]
        offset = np.concatenate([-np.log(np.maximum(weight, 1e-300)), 1 - np.log(points)])
        owner = np.concatenate([owner, share_rows])
        term = np.concatenate([term, tangents + self.summed.start])
        weight = np.concatenate([weight, points])
        count += len(tangents)

        batch = self.batch[term]
        has_batch = batch < rows * stages
        row, stage = np.divmod(batch, stages)
        origin = np.append(self._origin, 0)[batch]
        slot = self.summed.stop + row * len(self._slot_stage) + origin
        source = np.where(has_batch, slot, self._one)
        parts = np.concatenate([term, source, self._rest_of[source]])
        owners = np.concatenate([owner, owner, owner])
        weights = np.concatenate([weight, weight, weight * self._steepness[source]])
        cells = (owners * self.width + self.columns[:, parts]).ravel()
        entries = (self.slopes[:, parts] * weights).ravel()
        matrix: Any = np.bincount(cells, entries, count * self.width).reshape(count, self.width)
        if len(self.tanks):
            start = self._slot_stage[origin]
            carried = weight * (has_batch & (start >= 0))
            path = np.abs(self.reach[stage] - self.reach[start]) * carried[:, None]
            matrix[:, self.tanks] -= np.add.reduceat(path, np.searchsorted(owner, np.arange(count)))
        matrix[share_rows, self.first_share + tangents] = -1
        constants = weights * self.constants[parts]
        constants[: len(term)] += weight * (offset + self._lift[source])
        bound: Any = -np.bincount(owners, constants, count)
        return Cuts(matrix, bound, owner, term, source, weight)
