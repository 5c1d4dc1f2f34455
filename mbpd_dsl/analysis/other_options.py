"""What each option that a design does not take would cost: the best design that has it."""

import math

from mbpd_dsl.analysis.optimum import cheapest
from mbpd_dsl.common.clock import Clock
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import OtherOption, Status
from mbpd_dsl.program.designs import point_of
from mbpd_dsl.program.fix import fix
from mbpd_dsl.program.form import Program

Option = tuple[str, str]


class OptionSearch:
    """Searches with each option held in turn. Each of its `designs` serves all its options."""

    def __init__(self, plant: Plant, program: Program, best: Design, gap: float) -> None:
        self.plant, self.program, self.gap, self.designs = plant, program, gap, [best]
        self._bounds: dict[Option, float] = {}

    @property
    def best(self) -> Design:
        """The first design, unless that was not proven and another is cheaper by over the gap."""
        first, least = self.designs[0], min(self.designs, key=lambda design: design.cost)
        return least if least.cost < first.cost * (1 - self.gap) else first

    def run(self, clock: Clock, near_first: bool) -> None:
        """Search for each option; with `near_first`, first quickly with the other gates held."""
        gates, wanted = self.program.numbers("built"), self._not_taken()
        point = point_of(self.program, self.best)
        variables = enumerate(self.program.variables)
        held = {n: point[n] for n, v in variables if v.role == "gate" and v.is_structure}
        for is_near in (True, False) if near_first else (False,):
            for k, (j, o) in enumerate(wanted):
                own = {n: float(key.option == o) for key, n in gates.items() if key.stage == j}
                program = fix(self.program, held | own if is_near else own)
                starts = [] if is_near else self._with((j, o))[:1]
                if not clock.expired:
                    with clock.share(
                        min(1, 2 / (len(wanted) - k)) if is_near else 1 / (len(wanted) - k)
                    ):
                        found = cheapest(self.plant, program, clock, self.gap, starts)
                    self.designs += found.designs
                    if not is_near and found.bound is not None:
                        self._bounds[j, o] = found.bound

    def outcomes(self) -> tuple[OtherOption, ...]:
        return tuple(map(self._outcome, self._not_taken()))

    def _not_taken(self) -> list[Option]:
        taken = self.best.stages
        options = ((key.stage, key.option) for key in self.program.numbers("built"))
        return [(j, o) for j, o in options if o != (taken[j].option or "")]

    def _with(self, option: Option) -> list[Design]:
        own = (each for each in self.designs if each.stages[option[0]].option == option[1])
        return sorted(own, key=lambda design: design.cost)

    def _outcome(self, option: Option) -> OtherOption:
        bound = self._bounds.get(option, 0.0)
        if not (designs := self._with(option)):
            return OtherOption(
                *option, None, None, "infeasible" if bound == math.inf else "unknown"
            )
        cost = designs[0].cost
        status: Status = "optimal" if bound >= cost * (1 - self.gap) else "feasible"
        return OtherOption(*option, cost, max(cost - self.best.cost, 0.0), status)
