"""The paper's experiment on any plant: many seeded runs of each search, and their statistics."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from statistics import fmean, median
from typing import Any

from mbpd_dsl.clock import Progress
from mbpd_dsl.model import json_form
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.result import Result
from mbpd_dsl.study.statistics import Contrast, Spread, contrast, spread
from mbpd_dsl.study.trials import Protocol, Trial, run_trial
from mbpd_dsl.study.workers import Stop, Workers, gather


@dataclass(frozen=True)
class Reference:
    """`kind` is "proven optimum", "lower bound" or "given"."""

    cost: float
    kind: str

    @classmethod
    def proven_by(cls, result: Result) -> "Reference | None":
        if result.status == "optimal" and result.design:
            return cls(result.design.cost, "proven optimum")
        return cls(result.lower_bound, "lower bound") if result.lower_bound else None

    def error(self, cost: float | None) -> float | None:
        """The paper's error, `|reference - found| / reference`, as a fraction."""
        return None if cost is None or not self.cost else abs(self.cost - cost) / self.cost


@dataclass(frozen=True)
class MethodRuns:
    """One method's trials, in the order of their seeds."""

    trials: tuple[Trial, ...]

    @property
    def feasible(self) -> list[float]:
        return [trial.design.cost for trial in self.trials if trial.design]

    @property
    def rejections(self) -> list[str]:
        return [fault for trial in self.trials for fault in trial.rejections]

    @property
    def spread(self) -> Spread:
        return spread(self.feasible)

    @property
    def polished(self) -> Spread:
        return spread([trial.polished.cost for trial in self.trials if trial.polished])

    @property
    def best(self) -> Design | None:
        designs = (trial.design for trial in self.trials if trial.design)
        return min(designs, key=lambda design: design.cost, default=None)

    @property
    def cpu_seconds(self) -> float:
        return fmean(trial.cpu_seconds[-1] for trial in self.trials)

    @property
    def converged_at(self) -> float | None:
        generations = [g for trial in self.trials if (g := trial.converged_at)]
        return median(generations) if generations else None


@dataclass(frozen=True)
class Comparison:
    protocol: Protocol
    reference: Reference | None
    methods: dict[str, MethodRuns]
    stopped_by: Stop | None = None

    @cached_property
    def contrast(self) -> Contrast:
        return contrast({name: runs.feasible for name, runs in self.methods.items()})

    def error(self, cost: float | None) -> float | None:
        return self.reference.error(cost) if self.reference else None

    def to_json(self) -> str:
        plant = self.protocol.plant
        data = {
            "format": 1,
            "plant": plant.name,
            "fingerprint": plant.fingerprint,
            "overrides": dict(plant.origin.overrides),
            "settings": asdict(self.protocol.settings.filled())
            | {"time_limit": self.protocol.time_limit},
            "interrupted": self.stopped_by is not None,
            "warnings": [str(warning) for warning in plant.warnings],
            "reference": asdict(self.reference) if self.reference else None,
            "methods": {name: self._method(runs) for name, runs in self.methods.items()},
            **asdict(self.contrast),
        }
        return json_form.dumps(data, 3) + "\n"

    def _method(self, runs: MethodRuns) -> dict[str, Any]:
        figures, trials = asdict(runs.spread), runs.trials
        errors = {key: self.error(figures[key]) for key in ("best", "median", "mean", "worst")}
        return {
            "costs": [trial.design.cost if trial.design else None for trial in trials],
            "polished_costs": [trial.polished.cost if trial.polished else None for trial in trials],
            "seeds": [trial.seed for trial in trials],
            "evaluations": [trial.evaluations for trial in trials],
            "feasible_runs": len(runs.feasible),
            "rejected": len(runs.rejections),
            **figures,
            "error_percent": {key: None if e is None else 100 * e for key, e in errors.items()},
            "cpu_seconds": runs.cpu_seconds,
            "generations_to_converge": runs.converged_at,
            "best_design": asdict(runs.best) if runs.best else None,
        }


def compare(
    protocol: Protocol,
    reference: Reference | None,
    wanted: Mapping[tuple[str, int], Trial | None],
    workers: Workers,
    keep: Callable[[Trial], None],
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Make the run of each method and seed that `wanted` lacks, and `keep` it as it ends."""
    done = {key: trial for key, trial in wanted.items() if trial}
    missing = [key for key in wanted if key not in done]

    def take(index: int, trial: Trial) -> None:
        done[missing[index]] = trial
        keep(trial)
        if progress:
            progress(Progress(f"run {len(done)} of {len(wanted)}", len(done) / len(wanted), None))

    stop = gather(workers.run(run_trial, [(protocol, *key) for key in missing]), take)
    trials: dict[str, list[Trial]] = {}
    for trial in (done[key] for key in wanted if key in done):
        trials.setdefault(trial.method, []).append(trial)
    methods = {name: MethodRuns(tuple(runs)) for name, runs in trials.items()}
    return Comparison(protocol, reference, methods, stop)
