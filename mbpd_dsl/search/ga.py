"""The default genetic algorithm, on DEAP: real-coded, on a ring.

Each individual mates with its neighbours on the ring, and gives way only to a child of its own
that is no worse. So the best is never lost, and different structures live on side by side.
"""

import numpy as np
from deap import base, tools

from mbpd_dsl.common.arrays import Array, Indices, Mask
from mbpd_dsl.search import moves
from mbpd_dsl.search.individuals import Individual, Lower, same_genes, seeded_random
from mbpd_dsl.search.long_lines import new_population
from mbpd_dsl.search.moves import Population
from mbpd_dsl.search.run import Run

_DEME = 5  # individuals that draw their mates from one arc of the ring
_REACH = 4  # how far that arc runs past them on each side


def make_toolbox(run: Run) -> base.Toolbox:
    """The operators. `select` is DEAP's; the rest take a whole generation as one matrix."""
    toolbox = base.Toolbox()
    toolbox.register("populate", moves.random_points, run, run.settings.population)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mate", _crossover, run)
    toolbox.register("step_counts", moves.step_whole_genes, run)
    toolbox.register("nudge_rates", moves.nudge_rates, run)
    toolbox.register("shift", _differential_shift, run)
    return toolbox


def genetic_algorithm(run: Run) -> None:
    """Breed until the budget is spent. A population that has settled makes way for a new one."""
    toolbox, elites = make_toolbox(run), run.settings.elites
    hall_of_fame = tools.HallOfFame(elites, similar=same_genes)
    ring, individuals, demes = _populate(run, toolbox.populate(), hall_of_fame)
    for _ in run.generations():
        if ring.has_settled():
            ring, individuals, demes = _populate(run, toolbox.populate(), hall_of_fame)
            ring.means.append(ring.scores.mean())
        else:
            with seeded_random(run.rng):
                mates = [mate.slot for pool, k in demes for mate in toolbox.select(pool, k)]
            children, unchanged = _vary(run, toolbox, ring, np.array(mates))
            for slot in np.flatnonzero(ring.challenge(children, refit_best=unchanged)).tolist():
                individuals[slot].fitness.values = (ring.scores.item(slot),)
        hall_of_fame.update([individuals[k] for k in ring.scores.argsort()[:elites]])


def _populate(
    run: Run, points: Array, hall_of_fame: tools.HallOfFame
) -> tuple[Population, list[Individual], list[tuple[list[Individual], int]]]:
    """A new population with the elites in it, and for each deme its pool of mates and its size."""
    for slot, elite in enumerate(hall_of_fame):
        points[slot] = elite.genes
    ring, size = new_population(run, points), len(points)
    individuals = [Individual(k, ring.best[k], Lower((ring.scores.item(k),))) for k in range(size)]
    arcs = (range(first - _REACH, first + _DEME + _REACH) for first in range(0, size, _DEME))
    demes = [([individuals[k % size] for k in arc], min(_DEME, size - arc[_REACH])) for arc in arcs]
    return ring, individuals, demes


def _vary(run: Run, toolbox: base.Toolbox, ring: Population, chosen: Indices) -> tuple[Array, Mask]:
    """Draw the operators that each child undergoes. Gives the children, and which had none."""
    parents, mates = ring.best, ring.best[chosen]
    crossed = run.rng.random(len(parents)) < run.settings.crossover
    children = np.where(crossed[:, None], toolbox.mate(parents, mates), parents)
    chance, kind, scale = run.rng.random((3, len(parents)))
    stepped = chance < run.settings.mutation
    rest = ~crossed & ~stepped
    nudged = (stepped | rest) & (kind < 0.2) & (run.first_whole > run.products)
    shifted = rest & (kind > 0.5)
    toolbox.step_counts(children, np.flatnonzero(stepped))
    toolbox.nudge_rates(children, np.flatnonzero(nudged))
    toolbox.shift(children, mates, parents, shifted * (0.3 + 0.6 * scale))
    ring.vary_sections(children, chosen, crossed, stepped)
    return children, rest & ~shifted & ~nudged


def _crossover(run: Run, parents: Array, mates: Array) -> Array:
    """Cross each parent with its mate, with half of the cuts among products and half by stage."""
    count, products, cuts = len(parents), run.products, run.settings.cut_points
    paces = moves.cut_mask(run.rng, count, np.arange(products), cuts // 2)
    line = moves.cut_mask(run.rng, count, run.gene_stage[products:], cuts - cuts // 2)
    line ^= run.rng.random((count, 1)) < 0.5
    return np.where(np.hstack([paces, line]), mates, parents)


def _differential_shift(run: Run, children: Array, mates: Array, ring: Array, scale: Array) -> None:
    """Move the continuous genes toward the mate, and along the line between two neighbours."""
    count, genes = len(ring), slice(run.first_whole)
    one, other = (np.arange(count) + run.rng.integers(-_REACH - 1, _REACH + 2, (2, count))) % count
    step = mates[:, genes] - ring[:, genes] + ring[one, genes] - ring[other, genes]
    children[:, genes] += scale[:, None] * step
