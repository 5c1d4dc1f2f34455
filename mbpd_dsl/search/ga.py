"""The default genetic algorithm, on DEAP: real-coded, on a ring.

Each individual mates within its stretch of the ring, and gives way only to a child of its own
that is no worse. So the best is never lost, and different structures live on side by side.
"""

import numpy as np
from deap import base, tools

from mbpd_dsl.compiler.evaluator import Array
from mbpd_dsl.search import moves
from mbpd_dsl.search.individuals import Individual, Lower, same_genes, seeded_random
from mbpd_dsl.search.moves import Mask, Slots
from mbpd_dsl.search.run import Run

_DEME = 5  # individuals that draw their mates from one stretch of the ring
_REACH = 4  # how far that stretch runs past them on each side


def genetic_algorithm(run: Run) -> None:
    """Breed until the budget is spent. A population that has settled makes way for a new one."""
    toolbox = base.Toolbox()
    toolbox.register("populate", moves.random_points, run, run.settings.population)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mate", _crossover, run)
    toolbox.register("mutate", _mutate, run)
    hall_of_fame = tools.HallOfFame(run.settings.elites, similar=same_genes)

    slots, population, demes = _found(run, toolbox.populate(), hall_of_fame)
    means: list[float] = []
    for _ in run.generations():
        if moves.has_settled(means):
            slots, population, demes = _found(run, toolbox.populate(), hall_of_fame)
            means = []
        else:
            with seeded_random(run.rng):
                mates = [mate.slot for pool, k in demes for mate in toolbox.select(pool, k)]
            children, crossed = toolbox.mate(slots.best, slots.best[mates])
            unchanged = toolbox.mutate(children, slots.best, mates, crossed)
            for slot in np.flatnonzero(slots.challenge(children, refit_best=unchanged)).tolist():
                population[slot].fitness.values = (slots.scores.item(slot),)
        if run.settings.elites:
            hall_of_fame.update(
                [population[k] for k in slots.scores.argsort()[: run.settings.elites]]
            )
        means.append(slots.scores.mean())


def _found(
    run: Run, points: Array, hall_of_fame: tools.HallOfFame
) -> tuple[Slots, list[Individual], list[tuple[list[Individual], int]]]:
    """A new population with the elites in it, and for each deme its pool of mates and its size."""
    for slot, elite in enumerate(hall_of_fame):
        points[slot] = elite.genes
    slots, size = Slots(run, points), len(points)
    population = [Individual(k, slots.best[k], Lower((slots.scores.item(k),))) for k in range(size)]
    demes = [
        (
            [population[k % size] for k in range(first - _REACH, first + _DEME + _REACH)],
            min(_DEME, size - first),
        )
        for first in range(0, size, _DEME)
    ]
    return slots, population, demes


def _crossover(run: Run, parents: Array, mates: Array) -> tuple[Array, Mask]:
    """Half of the cut points fall among the products' genes, and half between stages."""
    count, products, cuts = len(parents), run.products, run.settings.cut_points
    crossed = run.rng.random(count) < run.settings.crossover
    paces = moves.cut_mask(run.rng, count, np.arange(products), cuts // 2)
    line = moves.cut_mask(run.rng, count, run.gene_stage[products:], cuts - cuts // 2)
    line ^= run.rng.random((count, 1)) < 0.5
    return np.where(np.hstack([paces, line]) & crossed[:, None], mates, parents), crossed


def _mutate(run: Run, children: Array, parents: Array, mates: list[int], crossed: Mask) -> Mask:
    """Change the counts of some children, and the continuous genes of most of the rest.

    The continuous step is differential: toward the mate, and along the line between two
    neighbours, so that it shrinks as they agree. Gives the children that are still unchanged.
    """
    rng, count, genes = run.rng, len(children), slice(run.first_whole)
    chance, kind, scale = rng.random((3, count))
    stepped = chance < run.settings.mutation
    rest = ~crossed & ~stepped
    nudged = (stepped | rest) & (kind < 0.2) & (run.first_whole > run.products)
    moves.step_whole_genes(run, children, np.flatnonzero(stepped))
    moves.nudge_rates(run, children, np.flatnonzero(nudged))
    one, other = (np.arange(count) + rng.integers(-_REACH - 1, _REACH + 2, (2, count))) % count
    step = parents[mates, genes] - parents[:, genes] + parents[one, genes] - parents[other, genes]
    shifted = rest & (kind > 0.5)
    children[:, genes] += (shifted * (0.3 + 0.6 * scale))[:, None] * step
    return rest & ~shifted & ~nudged
