"""The campaigns fit in the horizon, with a reserve for uncertain demand."""

from mbpd_dsl.model.plant import Plant
from mbpd_dsl.program.algebra import Figure, IndexedSum
from mbpd_dsl.program.form import Program, Rule, Variable
from mbpd_dsl.program.keys import Key
from mbpd_dsl.program.points import total
from mbpd_dsl.program.rules.variables import Model

HORIZON = Figure("horizon", "", "horizon")
FITS_HORIZON = "fits_horizon"


def add(plant: Plant, m: Model) -> None:
    needed = m.total("hours")
    demand_sd = m.parameter(
        "demand_sd[i]: standard deviation of the demand, in kg",
        {key: product.demand_sd for key, product in m.products.items()},
        lambda key: Figure("demand", key.product, "demand_sd"),
    )
    m.quantity("variance: variance of the hours needed", variance := (demand_sd * m.pace) ** 2)
    reserve = IndexedSum()
    if plant.z and demand_sd.symbol.entries:
        free = {Key(): Variable(follows=True)}
        spread = m.unknowns("spread: standard deviation of the hours", free)
        m.require("variance: The variances add up.", variance <= spread**2)
        text = "z: standard deviations in reserve, for the service level"
        reserve = m.parameter(text, {Key(): plant.z}) * spread
    m.quantity("reserve: hours kept for uncertain demand", reserve)
    horizon = m.parameter("horizon: hours available", {Key(): plant.horizon}, lambda _: HORIZON)
    m.require(f"{FITS_HORIZON}: The hours needed fit in the horizon.", needed + reserve <= horizon)


def horizon_rule(program: Program) -> Rule:
    """Find the rule on the horizon. Precondition: some product takes time."""
    return next(rule for rule in program.rules if rule.family.name == FITS_HORIZON)


def has_no_hours_left(program: Program) -> bool:
    """Whether fixed hours take the whole horizon, to within rounding, though a product needs time.

    Ever larger equipment then comes ever closer to fitting, and none fits.
    """
    terms = [t for rule in program.rules if rule.family.name == FITS_HORIZON for t in rule.terms]
    fixed = [term for term in terms if not term.slopes]
    return len(fixed) < len(terms) and total(fixed, program.box[0]) >= 1 - 1e-9
