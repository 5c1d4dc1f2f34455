"""The campaigns fit in the horizon, with a reserve for uncertain demand."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure
from mbpd_dsl.program.form import Program, Rule, Variable
from mbpd_dsl.program.rules.variables import Model

HORIZON = Figure("horizon", "", "horizon")
FITS_HORIZON = "fits_horizon"


def add(plant: Plant, m: Model) -> None:
    needed = m.hours
    if plant.z and any(product.demand_sd for product in plant.products):
        demand_sd = m.parameter(
            "demand_sd[i]: standard deviation of the demand, in kg",
            {(product.name,): product.demand_sd for product in plant.products},
            lambda i: Figure("demand", i, "demand_sd"),
        )
        spread = m.unknowns("spread: standard deviation of the hours", {(): Variable(follows=True)})
        m.require("variance: The variances add up.", (demand_sd * m.pace) ** 2 <= spread**2)
        z = m.parameter("z: standard deviations in reserve, for the service level", {(): plant.z})
        needed += z * spread
    horizon = m.parameter("horizon: hours available", {(): plant.horizon}, lambda: HORIZON)
    m.require(f"{FITS_HORIZON}: The hours needed fit in the horizon.", needed <= horizon)


def horizon_rule(program: Program) -> Rule:
    """Precondition: some product takes time."""
    return next(rule for rule in program.rules if rule.family.name == FITS_HORIZON)
