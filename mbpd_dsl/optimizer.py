"""The one entry point to every method: search, prove, explain, and check what is reported."""

import math
from collections.abc import Iterator
from dataclasses import asdict, replace

from mbpd_dsl.analysis.performance import performance
from mbpd_dsl.analysis.quantities import EvaluatedDesign
from mbpd_dsl.analysis.reuse import as_reported
from mbpd_dsl.common.clock import Clock, Listener, check_listener
from mbpd_dsl.common.cores import cores
from mbpd_dsl.errors import InputError, check_number, suggest
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.in_use import in_use
from mbpd_dsl.model.plant import LEAST_BATCH, Plant, check_plant
from mbpd_dsl.model.result import (
    DEFAULT_GAP,
    Result,
    Sensitivity,
    SizeUnits,
    Status,
    Step,
    rejection,
)
from mbpd_dsl.program.designs import tidy
from mbpd_dsl.program.form import Program
from mbpd_dsl.program.rules import program_of
from mbpd_dsl.program.rules.horizon import has_no_hours_left
from mbpd_dsl.search.settings import SEARCHES, SearchSettings, checked_settings
from mbpd_dsl.version import __version__

METHODS = ("auto", *SEARCHES, "exact")
AUTO_TIME_LIMIT = 60.0
_OPTION_SECONDS = 10.0  # for the options not taken; or as long as the proof took, if that is more
_MANY_NODES = 3000
_MOST_JOBS = 16  # unless more are asked for: each takes some 60 MB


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
    progress: Listener = None,
    jobs: int | None = None,
) -> Result:
    """Find the cheapest design.

    "ga" and "pso" search; "exact" proves its design to within the relative `gap`; "auto" runs
    both searches for a short while and then the proof, by default within 60 s. `alternatives`
    asks the proof for that many next-best structures, and `polish` re-sizes a search's structure
    exactly. At `time_limit`, in seconds, or at Ctrl-C, the result has the best design so far.
    A long proof runs in `jobs` processes, by default one for each core.
    """
    check_plant(plant)
    seed, time_limit, gap, alternatives = check_options(method, seed, time_limit, gap, alternatives)
    jobs = min(cores(), _MOST_JOBS) if jobs is None else check_number("jobs", jobs, 1, whole=True)
    settings = checked_settings(settings)
    check_listener(progress)
    if time_limit is None and method == "auto":
        time_limit = AUTO_TIME_LIMIT
    clock = Clock(time_limit, progress)
    result = Result(
        plant=plant.name,
        method=method,
        seed=seed,
        status="unknown",
        currency=str(plant.currency),
        warnings=tuple(map(str, plant.warnings)),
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
        found: list[Design] = []
        used = in_use(plant)
        if has_no_hours_left(program := program_of(used)):
            result = replace(result, status="infeasible")
        else:
            if method != "exact":
                result, found = _search(used, program, result, seed, settings, clock)
            if method in ("auto", "exact"):
                result = _prove(used, program, result, found, gap, alternatives, clock, jobs)
            elif polish and result.design:
                result = _polish(used, result, result.design, clock)
        if result.design is None and not clock.expired:
            result = _explain_no_design(used, program, result, clock)
    result = _as_reported(plant, result)
    for design in (result.design, result.polished, *result.alternatives):
        if design and (faults := check_design(plant, design)):
            raise AssertionError(f"a design failed its check: {faults[0]}")
    evaluated = result.design and EvaluatedDesign(plant, result.design)
    return replace(
        result,
        evaluations=sum(step.evaluations for step in result.steps),
        notes=(*result.notes, *_vanishing_batches(used, result.design)),
        seconds=clock.elapsed,
        interrupted=clock.interrupted,
        performance=performance(evaluated).to_plain() if evaluated else {},
    ).of(plant)


def _as_reported(plant: Plant, result: Result) -> Result:
    best, polished = (own and as_reported(plant, own) for own in (result.design, result.polished))
    return replace(
        result,
        design=best,
        polished=polished,
        alternatives=tuple(as_reported(plant, design) for design in result.alternatives),
        units=SizeUnits.of(plant, best.options if best else None),
    )


def check_options(
    method: str,
    seed: int,
    time_limit: float | None,
    gap: float = DEFAULT_GAP,
    alternatives: int = 0,
) -> tuple[int, float | None, float, int]:
    """Check the options, and give the numbers back as Python's own, since numpy's may come."""
    if method not in METHODS:
        raise InputError(f"there is no method `{method}`; {suggest(str(method), METHODS)}")
    seed = check_number("seed", seed, 0, whole=True)
    gap = check_number("gap", gap, 1e-7, 0.99)
    alternatives = check_number("alternatives", alternatives, 0, 1000, whole=True)
    if time_limit is not None:
        time_limit = check_number("time_limit", time_limit, 0)
    if alternatives and method in SEARCHES:
        raise InputError("alternatives come from the proof: use the method auto or exact")
    return seed, time_limit, gap, alternatives


def _search(
    plant: Plant,
    program: Program,
    result: Result,
    seed: int,
    settings: SearchSettings,
    clock: Clock,
) -> tuple[Result, list[Design]]:
    """Run the searches, and give each one's own design beside the result."""
    from mbpd_dsl.compiler import Evaluator
    from mbpd_dsl.search.driver import search

    evaluator, auto, found = Evaluator(plant), result.method == "auto", []
    for method in SEARCHES if auto else (result.method,):
        start = clock.elapsed
        with clock.share(0.25 if auto else 1.0):
            run = search(evaluator, method, seed, settings, clock, until_stall=auto)
        design, faults = run.best_design(), run.rejections
        design = design and tidy(plant, program, design)
        found += [design] if design else []
        cost, seconds = design.cost if design else None, clock.elapsed - start
        step = Step(method, cost, seconds, run.evaluations, 0, tuple(run.history), len(faults))
        notes = [rejection(method, faults)] if faults else []
        result = replace(result, steps=(*result.steps, step), notes=(*result.notes, *notes))
    if found:
        result = replace(result, design=min(found, key=lambda d: d.cost), status="feasible")
    return result, found


def _prove(
    plant: Plant,
    program: Program,
    result: Result,
    starts: list[Design],
    gap: float,
    alternatives: int,
    clock: Clock,
    jobs: int,
) -> Result:
    from mbpd_dsl.analysis.optimum import cheapest, withdrawal
    from mbpd_dsl.analysis.other_options import OptionSearch
    from mbpd_dsl.analysis.sensitivity import sensitivities

    start = clock.elapsed
    with clock.share(0.93 if plant.has_options else 0.98):
        proof = cheapest(plant, program, clock, gap, starts, 1 + alternatives, jobs)
    design, bound = proof.designs[0] if proof.designs else None, proof.bound
    seconds = clock.elapsed - start
    if design and plant.has_options:
        options = OptionSearch(plant, program, design, gap)
        with clock.share(0.8, most=max(_OPTION_SECONDS, seconds)):
            options.run(clock, near_first=proof.nodes > _MANY_NODES or not proof.complete)
        design, result = options.best, replace(result, other_options=options.outcomes())
        if bound and design.cost < bound * (1 - 1e-6):
            note = withdrawal("a design with another option lies below its bound")
            bound, result = None, replace(result, notes=(*result.notes, note))
    notes = [*result.notes, *proof.notes]
    if alternatives and not proof.complete:
        notes.append("The alternatives are the best that were met; they are not proven.")
    optimal = design is not None and bound is not None and bound >= design.cost * (1 - gap)
    if design and proof.complete and not optimal:
        notes.append("The search is finished; more time would not close this gap.")
    cost = design.cost if design else None
    step = Step("exact", cost, seconds, nodes=proof.nodes, rejected=proof.rejected)
    result = replace(result, steps=(*result.steps, step), notes=tuple(notes))
    if design is None:
        if bound == math.inf:
            return replace(result, status="infeasible")
        return replace(result, lower_bound=bound)
    if bound is not None:
        result = _with_slopes(result, sensitivities(program, design, clock))
    return replace(
        result,
        design=design,
        lower_bound=bound,
        status="optimal" if optimal else "feasible",
        alternatives=tuple(d for d in proof.designs if d.structure != design.structure)[
            :alternatives
        ],
    )


def _with_slopes(result: Result, found: tuple[Sensitivity, ...]) -> Result:
    return replace(
        result,
        sensitivities=tuple(each for each in found if not math.isnan(each.elasticity)),
        unknown_slopes=tuple(each.name for each in found if math.isnan(each.elasticity)),
    )


def _vanishing_batches(plant: Plant, design: Design | None) -> Iterator[str]:
    for i in plant.sized if design else ():
        name = plant.products[i].name
        if design and min(design.products[name].batch.values()) < 2 * LEAST_BATCH:
            yield (
                f"A batch of {name} has shrunk to {LEAST_BATCH:g} kg, the least that is tried: "
                "give it a least batch, such as `batch = 10.. kg`."
            )


def with_sensitivities(plant: Plant, result: Result) -> Result:
    """Add the sensitivities at its structure to a search's result, which has none."""
    if result.sensitivities or not result.design or result.interrupted:
        return result
    from mbpd_dsl.analysis.sensitivity import sensitivities

    program = program_of(plant, result.design.stages)
    return _with_slopes(result, sensitivities(program, result.design, Clock(20)))


def _polish(plant: Plant, result: Result, design: Design, clock: Clock) -> Result:
    from mbpd_dsl.analysis.optimum import polish

    if clock.interrupted:
        return result
    start = clock.elapsed
    clock.limit = max(clock.limit, start + 2)  # the search may have used all the time
    polished = polish(plant, design, clock)
    step = Step("polish", polished.cost, clock.elapsed - start)
    return replace(result, polished=polished, steps=(*result.steps, step))


def _explain_no_design(plant: Plant, program: Program, result: Result, clock: Clock) -> Result:
    """Find the fastest design. It shows why there is none, or refutes a proof of that."""
    from mbpd_dsl.analysis.infeasible import explain_infeasibility
    from mbpd_dsl.analysis.optimum import withdrawal

    why, design = explain_infeasibility(plant, program, clock)
    if why:
        return replace(result, status="infeasible", infeasibility=why, lower_bound=None)
    if (
        result.status != "infeasible"
        or has_no_hours_left(program)
        or (not design and clock.expired)
    ):
        return result
    note = withdrawal("it found no design, and the search for the least horizon does not agree")
    status: Status = "feasible" if design else "unknown"
    return replace(result, status=status, design=design, notes=(*result.notes, note))
