"""The one entry point to every method: search, prove, explain, and check what is reported."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace

from mbpd_dsl.clock import Clock, Progress
from mbpd_dsl.errors import InputError, suggest
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.performance import performance
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import DEFAULT_GAP, Result, Step
from mbpd_dsl.search.settings import SEARCHES, SearchSettings, check_number
from mbpd_dsl.version import __version__

METHODS = ("auto", *SEARCHES, "exact")
AUTO_TIME_LIMIT = 60.0


def optimize(
    plant: Plant,
    *,
    method: str = "auto",
    seed: int = 1,
    settings: SearchSettings | None = None,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    alternatives: int = 0,
    polish: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the cheapest design.

    "ga" and "pso" search; "exact" proves its design to within the relative `gap`; "auto" runs
    both searches until they stall and then the proof, by default within 60 s. `alternatives`
    asks the proof for that many next-best structures, and `polish` re-sizes a search's structure
    exactly. At `time_limit`, in seconds, or at Ctrl-C, the result has the best design so far.
    """
    check_options(method, seed, time_limit, gap, alternatives)
    settings = settings or SearchSettings()
    if time_limit is None and method == "auto":
        time_limit = AUTO_TIME_LIMIT
    clock = Clock(time_limit, progress)
    result = Result(
        plant=plant.name,
        method=method,
        seed=seed,
        status="unknown",
        currency=plant.currency,
        settings={
            **(asdict(settings.filled()) if method != "exact" else {}),
            "time_limit": time_limit,
            "gap": gap,
        },
        overrides=dict(plant.origin.overrides),
        fingerprint=plant.fingerprint,
        version=__version__,
    )
    with clock.catching_interrupt():
        if method != "exact":
            result = _search(plant, result, seed, settings, clock)
        if method in ("auto", "exact"):
            result = _prove(plant, result, gap, alternatives, clock)
        elif polish and result.design:
            result = _polish(plant, result, result.design, clock)
        if result.design is None and not clock.expired:
            result = _explain_no_design(plant, result, clock)
    for design in (result.design, result.polished, *result.alternatives):
        if design and (faults := check_design(plant, design)):
            raise AssertionError(f"a design failed its check: {faults[0]}")
    return replace(
        result,
        evaluations=sum(step.evaluations for step in result.steps),
        seconds=clock.elapsed,
        interrupted=clock.interrupted,
        performance=asdict(performance(plant, result.design)) if result.design else {},
    )


def check_options(
    method: str,
    seed: int = 1,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    alternatives: int = 0,
) -> None:
    if method not in METHODS:
        raise InputError(f"there is no method `{method}`; {suggest(str(method), METHODS)}")
    check_number("seed", seed, 0, whole=True)
    check_number("gap", gap, 1e-7, 0.99)
    check_number("alternatives", alternatives, 0, 1000, whole=True)
    if time_limit is not None:
        check_number("time_limit", time_limit, 0)
    if alternatives and method in SEARCHES:
        raise InputError("alternatives come from the proof: use the method auto or exact")


def _search(
    plant: Plant, result: Result, seed: int, settings: SearchSettings, clock: Clock
) -> Result:
    from mbpd_dsl.compiler import Evaluator
    from mbpd_dsl.search.driver import search

    evaluator, auto = Evaluator(plant), result.method == "auto"
    for method in SEARCHES if auto else (result.method,):
        start = clock.elapsed
        with clock.share(0.25 if auto else 1.0):
            run = search(evaluator, method, seed, settings, clock, until_stall=auto)
        design = run.best_design()
        cost, seconds = design.cost if design else None, clock.elapsed - start
        step = Step(method, cost, seconds, run.evaluations, history=tuple(run.history))
        result = replace(result, steps=(*result.steps, step))
        if design and (result.design is None or design.cost < result.design.cost):
            result = replace(result, design=design, status="feasible")
    return result


def _prove(plant: Plant, result: Result, gap: float, alternatives: int, clock: Clock) -> Result:
    from mbpd_dsl.exact.formulation import Formulation
    from mbpd_dsl.exact.proof import solve
    from mbpd_dsl.exact.sensitivity import sensitivities

    start, form = clock.elapsed, Formulation(plant)
    with clock.share(0.98):
        proof = solve(form, clock, gap, [result.design] if result.design else [], 1 + alternatives)
    design = proof.designs[0] if proof.designs else None
    notes = []
    if proof.failures:
        notes.append(f"{proof.failures} LPs ended with no verdict; none of them pruned a node.")
    if alternatives and not proof.complete:
        notes.append("The alternatives are the best that were met; they are not proven.")
    step = Step("exact", design.cost if design else None, clock.elapsed - start, nodes=proof.nodes)
    result = replace(result, steps=(*result.steps, step), notes=tuple(notes))
    if math.isinf(proof.bound):
        return replace(result, status="infeasible")
    result = replace(result, lower_bound=proof.bound)
    if design is None:
        return result
    return replace(
        result,
        design=design,
        status="optimal" if proof.bound >= design.cost * (1 - gap) else "feasible",
        alternatives=proof.designs[1:],
        sensitivities=sensitivities(plant, design, clock),
    )


def with_sensitivities(plant: Plant, result: Result) -> Result:
    """A search's result has none, until a report asks for those at its structure."""
    if result.sensitivities or not result.design or result.interrupted:
        return result
    from mbpd_dsl.exact.sensitivity import sensitivities

    return replace(result, sensitivities=sensitivities(plant, result.design, Clock(20)))


def _polish(plant: Plant, result: Result, design: Design, clock: Clock) -> Result:
    from mbpd_dsl.exact.proof import polish

    if clock.interrupted:
        return result
    start = clock.elapsed
    clock.limit = max(clock.limit, start + 2)  # the search may have used all the time
    polished = polish(plant, design, clock)
    step = Step("polish", polished.cost, clock.elapsed - start)
    return replace(result, polished=polished, steps=(*result.steps, step))


def _explain_no_design(plant: Plant, result: Result, clock: Clock) -> Result:
    from mbpd_dsl.exact.infeasible import explain_infeasibility

    if why := explain_infeasibility(plant, clock):
        return replace(result, status="infeasible", infeasibility=why, lower_bound=None)
    return result
