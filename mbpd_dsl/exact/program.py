"""A geometric program in logarithms, with some columns held to a list of values.

Batches are not columns. Each has *sources*, affine terms that it must reach; tanks carry those
along the line, less the logarithm of their ratio. The least batch is thus a convex function of
the columns, and a term that rises with a batch uses that function. This leaves the LP with about
as many columns as there are products and items, not their product.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

REACH = 750.0
"""No column goes further from 0, since no float does."""
WORKABLE = 690.0
"""A design stays within 1e-300..1e300, where floats can still be computed with."""


@dataclass(frozen=True)
class Figure:
    """A number of the plant, in the user's names. `kind` is "demand", "factor", "limit"..."""

    kind: str
    name: str


@dataclass(frozen=True)
class Term:
    """`exp(constant + sum(coefficient * column))`, times the batch (row, stage) if one is named.

    `figures` has the slope of the constant in the logarithm of each figure that enters it.
    """

    constant: float
    columns: Mapping[int, float]
    figures: Mapping[Figure, float] = field(default_factory=dict)
    batch: tuple[int, int] | None = None
    gate: int | None = None
    """The column of the tank that must be installed for this term to count."""


@dataclass(frozen=True)
class Choice:
    """A column that must take one of `values`, which rise. `role` is "tank", "count" or "size"."""

    column: int
    values: tuple[float, ...]
    role: str
    stage: int
    gate: int | None = None


@dataclass(frozen=True)
class Link:
    """A tank's place. `column` is 1 where it stands. Until then, `release` frees its rows."""

    stage: int
    column: int
    release: int
    log_ratio: float
    figure: Figure


class Program:
    """Minimize the column `objective`, where the terms of each rule add up to at most 1."""

    def __init__(self, rows: int, stages: int) -> None:
        self.shape = rows, stages
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.limits: dict[int, tuple[Figure | None, Figure | None]] = {}
        self.rules: list[list[Term]] = []
        self.sums: list[list[Term]] = []
        """Rules with many terms. Each term gets cuts of its own, which then converge faster."""
        self.sources: dict[tuple[int, int], Term] = {}
        """By row and stage. One past the last stage is a row's least batch, for all stages."""
        self.choices: list[Choice] = []
        self.links: list[Link] = []
        self.objective = self.column()
        self.margin = self.column(0, 0)
        """A column in every curved rule. Raising it moves the optimum inside the feasible set."""

    @property
    def is_structure(self) -> list[bool]:
        """Which choices are unit counts or tanks, and not catalogue sizes."""
        return [choice.role != "size" for choice in self.choices]

    def column(self, lower: float = -REACH, upper: float = REACH) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.lower) - 1

    def add(self, terms: list[Term]) -> None:
        if len(terms) > 1:
            terms = [
                Term(t.constant, {**t.columns, self.margin: 1}, t.figures, t.batch, t.gate)
                for t in terms
            ]
        (self.sums if len(terms) > 4 else self.rules).append(terms)
