"""What an optimization found, and its file format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from mbpd_dsl.errors import InputError, expect
from mbpd_dsl.model import json_form
from mbpd_dsl.model.design import Choices, Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.shown import Shown

FORMAT = 1
DEFAULT_GAP = 1e-5
"""The relative gap within which a design counts as optimal."""

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Step:
    """What one method came to. `history` has a search's best cost after each generation.

    `rejected` counts the designs that the method took for feasible, and the checker did not.
    """

    method: str
    cost: float | None
    seconds: float
    evaluations: int = 0
    nodes: int = 0
    history: tuple[float | None, ...] = ()
    rejected: int = 0


def rejection(method: str, faults: Sequence[str]) -> str:
    """The note on a method's rejected designs, from a fault of each."""
    designs = "1 design" if len(faults) == 1 else f"{len(faults)} designs"
    return f"The check rejected {designs} from {method}; in the first, {faults[0]}."


@dataclass(frozen=True)
class Sensitivity:
    """The % change in the cost for 1% more of a figure, at the design's structure.

    `kind` is "demand", "horizon", "factor", "time", "cost", "limit", "count" or "require". A "cost"
    is a term of a price or of a batch cost, a whole curve or list, `capital_charge` or
    `hourly_cost`. The figure of a "require" is its right side.
    """

    kind: str
    name: str
    elasticity: float


@dataclass(frozen=True)
class OtherOption:
    """The cheapest design that was found with an option that the result does not take.

    It costs `more` than the result's; both are None where none was found. `status` is that of the
    search for it, in which all else is free to change.
    """

    stage: str
    option: str
    cost: float | None
    more: float | None
    status: Status


@dataclass(frozen=True)
class Remedy:
    """The `value` of one limit at which, with nothing else changed, the plant has a design."""

    name: str
    value: float
    unit: str


@dataclass(frozen=True)
class Infeasibility:
    """Why there is no design. `limits` has each binding limit's effect on the least horizon.

    Where no horizon would do, `conflicts` names the limits that contradict each other.
    `unknown` names those of `least_horizon` and `demand_share` that could not be worked out. Each
    then holds a value that is shown to do, and a better one may exist.
    """

    least_horizon: float | None
    demand_share: float
    limits: tuple[Sensitivity, ...]
    conflicts: tuple[str, ...]
    remedies: tuple[Remedy, ...] = ()
    unknown: tuple[str, ...] = ()


@dataclass(frozen=True)
class SizeUnits:
    """The unit of each size: by stage and item, and for a tank by the stage that it follows."""

    stages: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    tanks: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, plant: Plant, options: Mapping[str, str | None] | None = None) -> "SizeUnits":
        """A plant's units: for the `options` that are given, by stage, and elsewhere for all."""
        stages: dict[str, dict[str, str]] = {}
        for stage in plant.stages:
            taken = [v for v in stage.variants if v.option == (options or {}).get(stage.name)]
            stages[stage.name] = {k.name: k.unit for v in taken or stage.variants for k in v.items}
        return cls(stages, {s.name: s.tank.unit for s in plant.stages if s.tank})


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Shown):
    """What an optimization found: a checked `design`, "optimal" only if `lower_bound` proves it."""

    plant: str
    method: str
    seed: int | None = None
    evaluations: int = 0
    seconds: float = 0.0
    status: Status
    design: Design | None = None
    lower_bound: float | None = None
    currency: str = ""
    units: SizeUnits = field(default_factory=SizeUnits)
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    infeasibility: Infeasibility | None = None
    sensitivities: tuple[Sensitivity, ...] = ()
    unknown_slopes: tuple[str, ...] = field(default=(), kw_only=True)
    """The names of figures that may bear on the cost, and whose sensitivity is not known."""
    alternatives: tuple[Design, ...] = ()
    other_options: tuple[OtherOption, ...] = ()
    polished: Design | None = None
    performance: Mapping[str, Any] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    overrides: Mapping[str, str] = field(default_factory=dict)
    fingerprint: str = ""
    version: str = ""
    extra: Mapping[str, Any] = field(default_factory=dict)
    """The keys of a file that this release does not know. They are written back."""

    _view = "of_result"

    def __repr__(self) -> str:
        cost = "" if self.cost is None else f"{self.cost:,.2f} {self.currency}".rstrip()
        facts = self.status, cost, "interrupted" * self.interrupted
        return self._labelled(self.plant, *facts, warnings=len(self.warnings))

    def of(self, plant: Plant) -> "Result":
        """The same result, knowing the plant that it `solved`, which its tables need.

        That is no field: it is neither saved nor compared, and `replace` drops it.
        """
        result = replace(self)
        object.__setattr__(result, "_solved", plant)
        return result

    @property
    def solved(self) -> Plant | None:
        return vars(self).get("_solved")

    @property
    def cost(self) -> float | None:
        return self.design.cost if self.design else None

    @property
    def choices(self) -> Choices:
        return self.design.choices if self.design else {}

    @property
    def gap(self) -> float | None:
        """The most that any design could save, as a fraction of this one's cost."""
        if self.design is None or self.lower_bound is None:
            return None
        return 1 - self.lower_bound / self.design.cost if self.design.cost else 0.0

    def to_json(self) -> str:
        return json_form.dumps(self.to_plain()) + "\n"

    def to_plain(self) -> dict[str, Any]:
        data: dict[str, Any] = {"format": FORMAT}
        for key, value in json_form.plain(self).items():
            if key == "design":
                data |= {"cost": self.cost} if value else {}
                data |= {"lower_bound": self.lower_bound, "gap": self.gap, **(value or {})}
            else:
                data |= value if key == "extra" else {key: value}
        return data

    @classmethod
    def from_json(cls, text: str, name: str = "<result>") -> "Result":
        """Read a result of this or any earlier release. `name` is its file's, for errors."""
        expect("text", text, str, "the text of a result file")
        data = json_form.parse_object(text, name)
        check_format(data, name)
        return replace(
            json_form.convert(cls, {k: v for k, v in data.items() if k in _OWN}, f"{name}:"),
            design=json_form.convert(Design, data, f"{name}:") if "stages" in data else None,
            extra={key: value for key, value in data.items() if key not in RESULT_KEYS},
        )


_OWN = tuple(each.name for each in fields(Result) if each.name not in ("design", "extra"))
RESULT_KEYS = "format", "gap", *_OWN, *(each.name for each in fields(Design))
"""The keys that this release writes at the top of a result file."""


def check_format(data: Mapping[str, Any], name: str) -> None:
    if "format" not in data:
        raise InputError(f"{name}: this is not a result file of mbpd-dsl: it has no `format`")
    if (number := json_form.convert(int, data["format"], f"{name}: format")) > FORMAT:
        raise InputError(
            f"{name}: this file has format {number}, from a newer mbpd-dsl; "
            f"this release reads up to format {FORMAT}, so upgrade it"
        )
