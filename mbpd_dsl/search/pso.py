"""The default particle swarm: vectorized, with neighbourhoods on a ring that widen with time."""

import numpy as np

from mbpd_dsl.common.arrays import Array
from mbpd_dsl.search import moves
from mbpd_dsl.search.long_lines import new_population
from mbpd_dsl.search.run import Run

# The shares of the particles that do not fly in an iteration, but jump from their own best.
_HOP, _FOLLOW, _REFIT = 0.25, 0.2, 0.15


def accelerate(
    run: Run, iteration: int, velocity: Array, position: Array, own: Array, leader: Array
) -> Array:
    """The new velocity, `w v + c1 r1 (own - x) + c2 r2 (leader - x)`, clamped to its limit."""
    settings = run.settings
    age = iteration / max(settings.generations - 1, 1)
    inertia = settings.inertia + age * (settings.final_inertia - settings.inertia)
    r1, r2 = run.rng.random((2, *position.shape))
    velocity = inertia * velocity + settings.c1 * r1 * (own - position)
    velocity += settings.c2 * r2 * (leader - position)
    limit = settings.max_velocity * (run.upper - run.lower)
    return np.minimum(np.maximum(velocity, -limit, out=velocity), limit, out=velocity)


def particle_swarm(run: Run) -> None:
    """Fly until the budget is spent. A swarm that has settled is scattered anew.

    Flight suits the continuous genes. For counts and tanks, some particles instead hop to a
    structure next to their best, or follow a neighbour over a part of the line.
    """
    count, rng = run.settings.population, run.rng
    ring, line = np.arange(count), slice(run.products, None)
    position = moves.random_points(run, count)
    swarm, velocity = new_population(run, position), np.zeros_like(position)
    for iteration in run.generations():
        if swarm.has_settled():
            position = moves.random_points(run, count)
            swarm, velocity = new_population(run, position), np.zeros_like(position)
            continue
        reach = 2 + int(4 * (len(swarm.means) / run.settings.generations) ** 2)
        neighbours = (ring + np.arange(-reach, reach + 1)[:, None]) % count
        leader = swarm.best[neighbours[swarm.scores[neighbours].argmin(axis=0), ring]]

        move = rng.random(count)
        hops, refits = move < _HOP, move > 1 - _REFIT
        follows = ~hops & (move < _HOP + _FOLLOW)
        flies = (~hops & ~follows & ~refits & ~swarm.retry)[:, None]
        np.copyto(
            velocity,
            accelerate(run, iteration, velocity, position, swarm.best, leader),
            where=flies,
        )
        position = np.where(flies, position + velocity, swarm.best)
        moves.step_whole_genes(run, position, np.flatnonzero(hops))
        moves.nudge_rates(run, position, np.flatnonzero(move < 0.3 * _HOP))
        taken = moves.cut_mask(rng, count, run.gene_stage[line], 2) & follows[:, None]
        followed = (ring + rng.integers(-5, 6, count)) % count
        np.copyto(position[:, line], swarm.best[followed, line], where=taken)
        swarm.vary_sections(position, followed, follows, hops)

        swarm.challenge(position, refit_best=refits)
