"""The parameters of the GA and the PSO."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from mbpd_dsl.errors import InputError, check_number, expect, suggest

SEARCHES = ("ga", "pso")
PRESETS: dict[str, dict[str, float]] = {
    "default": {"crossover": 0.35, "mutation": 0.4, "inertia": 0.6, "c1": 1.5, "c2": 1.5},
    "paper": {"crossover": 0.6, "mutation": 0.4, "inertia": 1.0, "c1": 2.0, "c2": 2.0},
}


def _parameter(default: float | None, low: float, high: float, meaning: str) -> Any:
    whole = isinstance(default, int)
    return field(default=default, metadata={"range": (low, high), "whole": whole, "help": meaning})


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """The parameters of a search. One left at None comes from the `preset`: default or paper."""

    preset: str = "default"
    population: int = _parameter(200, 2, 100_000, "designs in a generation, or particles")
    generations: int = _parameter(1000, 1, 10**9, "generations or iterations, the first included")
    crossover: float | None = _parameter(None, 0, 1, "GA: chance that a child comes of crossover")
    mutation: float | None = _parameter(None, 0, 1, "GA: chance that a child is mutated")
    cut_points: int = _parameter(4, 1, 100, "GA: cut points of a crossover")
    elites: int = _parameter(1, 0, 100_000, "GA: best designs that are always carried over")
    bits: int = _parameter(16, 2, 32, "the paper's GA: bits for each continuous gene")
    inertia: float | None = _parameter(None, 0, 100, "PSO: the weight w of the old velocity")
    final_inertia: float | None = _parameter(None, 0, 100, "PSO: w at the end, if it is to change")
    c1: float | None = _parameter(None, 0, 100, "PSO: the pull of a particle's own best")
    c2: float | None = _parameter(None, 0, 100, "PSO: the pull of the swarm's best")
    max_velocity: float = _parameter(0.2, 1e-6, 1, "PSO: longest step, as a part of a gene's range")

    def __post_init__(self) -> None:
        if self.preset not in PRESETS:
            raise InputError(f"there is no preset `{self.preset}`; {suggest(self.preset, PRESETS)}")
        for parameter in fields(self):
            value = getattr(self, parameter.name)
            if parameter.metadata and (value is not None or parameter.default is not None):
                low, high = parameter.metadata["range"]
                value = check_number(parameter.name, value, low, high, parameter.metadata["whole"])
                object.__setattr__(self, parameter.name, value)
        if self.elites >= self.population:
            raise InputError(f"elites must be fewer than the population of {self.population}")

    def filled(self) -> Any:
        """These settings with a number for every parameter."""
        values: Any = {k: v for k, v in PRESETS[self.preset].items() if getattr(self, k) is None}
        if self.final_inertia is None:
            values["final_inertia"] = values.get("inertia", self.inertia)
        return replace(self, **values)


def checked_settings(settings: SearchSettings | None) -> SearchSettings:
    expect("settings", settings, SearchSettings | None, "`SearchSettings(...)`")
    return settings or SearchSettings()
