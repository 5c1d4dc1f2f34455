"""The GA and the PSO as El Hamzaoui and Alvarez Arellano (2018) describe them.

They search the same genes as ours, with none of our repairs, neighbourhoods or restarts.
"""

import numpy as np
from deap import base, tools

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.search.individuals import Individual, Lower, same_genes
from mbpd_dsl.search.moves import cut_mask
from mbpd_dsl.search.pso import accelerate
from mbpd_dsl.search.run import INFEASIBLE, Run


class BitCoding:
    """Fixed-point bits for the continuous genes, then just enough bits for each whole one."""

    def __init__(self, run: Run) -> None:
        self._lower, self._span = run.lower, run.upper - run.lower
        widths = [run.settings.bits] * run.first_whole
        widths += [int(span).bit_length() or 1 for span in self._span[run.first_whole :]]
        self.split, self.length = sum(widths[: run.first_whole]), sum(widths)
        self._starts = np.cumsum([0, *widths[:-1]])
        self._values = np.concatenate([0.5 ** np.arange(1, width + 1) for width in widths])
        self._half_step = 0.5 ** (np.array(widths) + 1.0)

    def genes(self, bits: Mask) -> Array:
        fractions = np.add.reduceat(bits * self._values, self._starts, axis=1)
        return self._lower + (fractions + self._half_step) * self._span


def bit_string_ga(run: Run) -> None:
    """Breed by roulette wheel, multi-point crossover of pairs, one-bit mutation, and elites."""
    coding, size, elites = BitCoding(run), run.settings.population, run.settings.elites
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda bits: run.score(coding.genes(bits)))
    toolbox.register("select", _roulette, run.rng)
    toolbox.register("mate", _cross_pairs, run, coding)
    toolbox.register("mutate", _flip_bits, run)
    hall_of_fame = tools.HallOfFame(elites, similar=same_genes)

    bits = run.rng.random((size, coding.length)) < 0.5
    scores = toolbox.evaluate(bits)
    for _ in run.generations():
        best = scores.argsort()[:elites].tolist()
        hall_of_fame.update([Individual(k, bits[k], Lower((scores.item(k),))) for k in best])
        bits = toolbox.mutate(toolbox.mate(bits[toolbox.select(scores)]))
        for slot, elite in enumerate(hall_of_fame):
            bits[slot] = elite.genes
        scores = toolbox.evaluate(bits)


def _roulette(rng: np.random.Generator, scores: Array) -> Indices:
    """Draw parents with chances in proportion to 1 / cost.

    An infeasible design counts as twice the dearest feasible one, times 1 + its violation.
    DEAP's `selRoulette` draws alike, but in quadratic time: 7 s a run where this takes under 1.
    """
    feasible = scores < INFEASIBLE
    dearest = scores[feasible].max() if feasible.any() else 0.0
    log_costs = np.where(feasible, scores, dearest + np.log(2) + scores - INFEASIBLE)
    wheel = np.exp(log_costs.min() - log_costs)
    return rng.choice(len(scores), len(scores), p=wheel / wheel.sum())


def _cross_pairs(run: Run, coding: BitCoding, bits: Mask) -> Mask:
    """Cross pairs, with half of the cuts in the continuous part and half in the discrete part."""
    pairs, cuts = len(bits) // 2, run.settings.cut_points
    discrete = coding.length - coding.split
    own = cuts // 2 if discrete else cuts
    swap: Mask = np.hstack(
        [
            cut_mask(run.rng, pairs, np.arange(coding.split), own),
            cut_mask(run.rng, pairs, np.arange(discrete), cuts - own),
        ]
    )
    one, other = bits[0 : 2 * pairs : 2], bits[1 : 2 * pairs : 2]
    differ = (one ^ other) & swap & (run.rng.random((pairs, 1)) < run.settings.crossover)
    one ^= differ
    other ^= differ
    return bits


def _flip_bits(run: Run, bits: Mask) -> Mask:
    """Flip one bit of some children. At a chance of 0.4 for each bit, it would search at random."""
    rows = np.flatnonzero(run.rng.random(len(bits)) < run.settings.mutation)
    bits[rows, run.rng.integers(0, bits.shape[1], len(rows))] ^= True
    return bits


def global_best_pso(run: Run) -> None:
    """Fly a swarm in which every particle is drawn to its own best and to the whole swarm's."""
    position = run.rng.uniform(run.lower, run.upper, (run.settings.population, len(run.lower)))
    velocity = np.zeros_like(position)
    best, best_scores = position.copy(), run.score(position)
    for iteration in run.generations():
        velocity = accelerate(run, iteration, velocity, position, best, best[best_scores.argmin()])
        position = np.clip(position + velocity, run.lower, run.upper)
        scores = run.score(position)
        better = scores < best_scores
        best[better], best_scores[better] = position[better], scores[better]
