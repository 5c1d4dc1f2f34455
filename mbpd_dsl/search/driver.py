"""Runs the search that a preset and a method name."""

from collections.abc import Callable

from mbpd_dsl.common.clock import Clock
from mbpd_dsl.compiler import Evaluator
from mbpd_dsl.search.ga import genetic_algorithm
from mbpd_dsl.search.paper import bit_string_ga, global_best_pso
from mbpd_dsl.search.pso import particle_swarm
from mbpd_dsl.search.run import Run
from mbpd_dsl.search.settings import SearchSettings

_ALGORITHMS: dict[tuple[str, str], Callable[[Run], None]] = {
    ("default", "ga"): genetic_algorithm,
    ("default", "pso"): particle_swarm,
    ("paper", "ga"): bit_string_ga,
    ("paper", "pso"): global_best_pso,
}


def search(
    evaluator: Evaluator,
    method: str,
    seed: int,
    settings: SearchSettings,
    clock: Clock,
    until_stall: bool = False,
) -> Run:
    """Run the `method`, "ga" or "pso". The first generation is evaluated even if time is up."""
    run = Run(evaluator, method, seed, settings, clock, until_stall)
    _ALGORITHMS[settings.preset, method](run)
    return run
