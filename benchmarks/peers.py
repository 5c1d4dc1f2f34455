"""pymoo's GA and PSO and scipy's differential evolution, at their defaults, on our evaluator."""

import math
from typing import Any

import numpy as np

from mbpd_dsl import Evaluator
from mbpd_dsl.common.arrays import Array

PEERS = ("pymoo-ga", "pymoo-pso", "scipy-de")
POPULATION, GENERATIONS = 200, 1000


def run_peer(name: str, evaluator: Evaluator, seed: int) -> float:
    """The cheapest feasible cost that the peer evaluates within the budget."""
    best = math.inf

    def evaluate(points: Array) -> tuple[Array, Array]:
        nonlocal best
        cost, violation = evaluator.evaluate(points)
        best = min(best, cost[violation == 0].min(initial=math.inf))
        return cost, violation

    (_differential_evolution if name == "scipy-de" else _pymoo)(name, evaluator, evaluate, seed)
    return best


def _pymoo(name: str, evaluator: Evaluator, evaluate: Any, seed: int) -> None:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.algorithms.soo.nonconvex.pso import PSO
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    class Plant(Problem):
        def _evaluate(self, points: Array, out: dict[str, Array], *_: Any, **__: Any) -> None:
            out["F"], out["G"] = evaluate(points)

    problem = Plant(
        n_var=len(evaluator.lower), n_ieq_constr=1, xl=evaluator.lower, xu=evaluator.upper
    )
    algorithm = (GA if name == "pymoo-ga" else PSO)(pop_size=POPULATION)
    minimize(problem, algorithm, ("n_eval", POPULATION * GENERATIONS), seed=seed)


def _differential_evolution(_: str, evaluator: Evaluator, evaluate: Any, seed: int) -> None:
    from scipy.optimize import differential_evolution

    def score(columns: Array) -> Array:
        cost, violation = evaluate(columns.T)
        return np.where(violation > 0, 1000 + np.log1p(violation), np.log(cost))

    lower, upper = evaluator.lower, evaluator.upper
    differential_evolution(
        score,
        list(zip(lower, upper, strict=True)),
        init=np.random.default_rng(seed).uniform(lower, upper, (POPULATION, len(lower))),
        maxiter=GENERATIONS - 1,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        seed=seed,
    )
