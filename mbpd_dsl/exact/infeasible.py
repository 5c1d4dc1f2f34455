"""Why no design: the least horizon that would do, and the limits that set it."""

from collections.abc import Iterator

from mbpd_dsl.clock import Clock
from mbpd_dsl.exact.formulation import Formulation
from mbpd_dsl.exact.proof import solve
from mbpd_dsl.exact.sensitivity import sensitivities
from mbpd_dsl.model.checker import check_design
from mbpd_dsl.model.design import Design
from mbpd_dsl.model.operation import hours_needed, tank_need
from mbpd_dsl.model.plant import Plant
from mbpd_dsl.model.result import Infeasibility


def explain_infeasibility(plant: Plant, clock: Clock) -> tuple[Infeasibility | None, Design | None]:
    """The reason, if the plant is proven to have no design; or a checked design, if one turns up.

    The hours are in proportion to the demands, so one solve gives both the least horizon and
    the share of every demand that the given horizon allows.
    """
    if conflicts := tuple(_conflicts(plant)):
        return Infeasibility(None, 0.0, (), conflicts), None
    proof = solve(Formulation(plant, "hours"), clock, gap=1e-7)
    fastest = proof.designs[0] if proof.designs else None
    if fastest and not check_design(plant, fastest):
        return None, fastest
    if fastest is None or proof.bound is None or proof.bound <= 1 + 1e-9:
        return None, None
    least = hours_needed(plant, fastest)
    figures = sensitivities(plant, fastest, clock, "hours")
    limits = tuple(figure for figure in figures if figure.kind in ("limit", "count"))
    return Infeasibility(least, plant.horizon / least, limits, ()), None


def _conflicts(plant: Plant) -> Iterator[str]:
    """Least batches that do not fit. Nothing else can rule out every horizon."""
    for i, product in enumerate(plant.products):
        low = product.batch.low
        for stage in plant.stages:
            needs = [
                (f"{stage.name}.{v.name}", v, v.factor[i] * low / stage.in_phase.high)
                for v in stage.vessels
            ]
            if (tank := stage.tank) and tank.required:
                needs.append((f"the tank after {stage.name}", tank, tank_need(tank, i, low, low)))
            for title, item, need in needs:
                if need > item.size.high * (1 + 1e-9):
                    yield (
                        f"the least batch of {product.name}, {low:g} kg, needs {need:.6g} "
                        f"{item.unit} in {title}, whose greatest size is {item.size.high:g}"
                    )
