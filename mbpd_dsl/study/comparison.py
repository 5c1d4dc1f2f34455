"""The paper's experiment on any plant: many seeded runs of each search, and their statistics."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from statistics import fmean, median
from typing import Any

from mbpd_dsl.common.clock import Listener, Progress
from mbpd_dsl.common.text import some
from mbpd_dsl.errors import InputError, expect, suggest
from mbpd_dsl.model import json_form
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Result
from mbpd_dsl.search.settings import SEARCHES
from mbpd_dsl.study.experiment import Experiment
from mbpd_dsl.study.runs import RunRecord, RunStore, StudyProtocol, make_run
from mbpd_dsl.study.statistics import Difference, Spread, difference, spread
from mbpd_dsl.study.workers import Workers, gather


@dataclass(frozen=True)
class Reference:
    """The cost that errors are measured against: a "proven optimum", "lower bound" or "given"."""

    cost: float
    kind: str


@dataclass(frozen=True, repr=False)
class MethodRuns:
    """One method's runs, in the order of their seeds."""

    records: tuple[RunRecord, ...]

    def __repr__(self) -> str:
        return f"<{len(self.records)} runs, {len(self.feasible)} with a design>"

    @property
    def costs(self) -> list[float | None]:
        """Each run's final cost; None for one that found no design."""
        return [run.design.cost if run.design else None for run in self.records]

    @property
    def feasible(self) -> list[float]:
        return [cost for cost in self.costs if cost is not None]

    @property
    def rejections(self) -> list[str]:
        return [fault for run in self.records for fault in run.rejections]

    @property
    def spread(self) -> Spread:
        return spread(self.feasible)

    @property
    def polished(self) -> Spread:
        return spread([run.polished.cost for run in self.records if run.polished])

    @property
    def best(self) -> Design | None:
        designs = (run.design for run in self.records if run.design)
        return min(designs, key=lambda design: design.cost, default=None)

    @property
    def cpu_seconds(self) -> float:
        return fmean(run.cpu_seconds[-1] for run in self.records)

    @property
    def converged_at(self) -> float | None:
        generations = [g for run in self.records if (g := run.converged_at)]
        return median(generations) if generations else None


@dataclass(frozen=True, repr=False)
class Study(Experiment):
    """Each search's runs on a plant. If it has no design there are none, but a `refutation`."""

    protocol: StudyProtocol
    reference: Reference | None
    methods: dict[str, MethodRuns]
    refutation: Result | None = None

    _view = "of_study"

    def __repr__(self) -> str:
        facts = [f"{some(len(own.records), 'run')} of {name}" for name, own in self.methods.items()]
        facts += ["no design" * bool(self.refutation), "interrupted" * self.interrupted]
        return self._labelled(self.plant.name, *facts, warnings=len(self.plant.warnings))

    @property
    def plant(self) -> Plant:
        return self.protocol.plant

    @cached_property
    def difference(self) -> Difference:
        return difference({name: runs.feasible for name, runs in self.methods.items()})

    def error(self, cost: float | None) -> float | None:
        """The paper's error, `|reference - found| / reference`, as a fraction."""
        reference = self.reference.cost if self.reference else 0.0
        return abs(reference - cost) / reference if reference and cost is not None else None

    def to_json(self) -> str:
        if self.refutation:
            return self.refutation.to_json()
        plant = self.plant
        data = {
            "format": 1,
            "plant": plant.name,
            "fingerprint": plant.fingerprint,
            "overrides": dict(plant.origin.overrides),
            "settings": asdict(self.protocol.settings.filled())
            | {"time_limit": self.protocol.time_limit},
            "interrupted": self.interrupted,
            "warnings": [str(warning) for warning in plant.warnings],
            "reference": asdict(self.reference) if self.reference else None,
            "methods": {name: self._method(runs) for name, runs in self.methods.items()},
            **asdict(self.difference),
        }
        return json_form.dumps(data, 3) + "\n"

    def _method(self, runs: MethodRuns) -> dict[str, Any]:
        figures, records = asdict(runs.spread), runs.records
        errors = {key: self.error(figures[key]) for key in ("best", "median", "mean", "worst")}
        return {
            "costs": runs.costs,
            "polished_costs": [run.polished.cost if run.polished else None for run in records],
            "seeds": [run.seed for run in records],
            "evaluations": [run.evaluations for run in records],
            "feasible_runs": len(runs.feasible),
            "rejected": len(runs.rejections),
            **figures,
            "error_percent": {key: None if e is None else 100 * e for key, e in errors.items()},
            "cpu_seconds": runs.cpu_seconds,
            "generations_to_converge": runs.converged_at,
            "best_design": asdict(runs.best) if runs.best else None,
        }


def checked_methods(methods: str | Iterable[str]) -> list[str]:
    """The names of the searches in a list, or in a text with commas; each once."""
    expect("methods", methods, Iterable, 'a list, such as ["ga", "pso"]')
    given = methods.split(",") if isinstance(methods, str) else methods
    names = list(dict.fromkeys(str(name).strip().lower() for name in given))
    for name in names or [""]:
        if name not in SEARCHES:
            raise InputError(f"--methods: there is no search `{name}`; {suggest(name, SEARCHES)}")
    return names


def run_study(
    protocol: StudyProtocol,
    methods: Sequence[str],
    seeds: range,
    basis: float | Result,
    workers: Workers,
    store: RunStore | None,
    progress: Listener,
) -> Study:
    """Make the runs that `store` lacks. The reference comes from `basis`: a cost, or a proof."""
    if not isinstance(basis, Result):
        reference: Reference | None = Reference(basis, "given")
    elif basis.status == "infeasible":
        empty: dict[str, Any] = {name: {"costs": []} for name in methods}
        proof = replace(basis, extra={"methods": empty, "anova": {"F": None, "p": None}})
        return Study(protocol, None, {}, proof.of(protocol.plant))
    elif basis.status == "optimal" and basis.design:
        reference = Reference(basis.design.cost, "proven optimum")
    else:
        reference = Reference(basis.lower_bound, "lower bound") if basis.lower_bound else None
    wanted = [(method, seed) for seed in seeds for method in methods]
    done = {key: run for key in wanted if store and (run := store.load(*key))}

    def take(_: int, run: RunRecord) -> None:
        done[run.method, run.seed] = run
        if store:
            store.save(run)
        if progress:
            progress(Progress(f"run {len(done)} of {len(wanted)}", len(done) / len(wanted), None))

    jobs = [(protocol, *key) for key in wanted if key not in done]
    stop = gather(workers.run(make_run, jobs), take)
    ended = {name: [done[name, k] for k in seeds if (name, k) in done] for name in methods}
    found = {name: MethodRuns(tuple(runs)) for name, runs in ended.items() if runs}
    return Study(protocol, reference, found, stopped_by=stop)
