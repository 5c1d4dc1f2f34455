"""Rearranges equations among choices, so that meeting one breaks no other."""

from dataclasses import replace

from mbpd_dsl.model.decisions import Monomial, Named, Requirement, Sides
from mbpd_dsl.model.plant import Plant

_ONE = (Monomial(1.0),)


def separated(plant: Plant) -> list[Requirement]:
    """The same requirements, by Gaussian elimination in logarithms: where it can, each equation
    has a choice from a range that stands in no other."""
    found = list(plant.requirements)
    ranged = {Named(c.name): c.for_each for c in plant.choices if not c.limits[0].catalogue}
    for for_each in (False, True):
        own = [k for k, r in enumerate(found) if _is_among_choices(r) and r.for_each == for_each]
        for k in own:
            powers = [dict(term.powers) for term in _ratios(found[k])]
            free = (n for n in powers[0] if ranged.get(n) == for_each)
            if pivot := next((n for n in free if all(n in each for each in powers)), None):
                for other in (other for other in own if other != k and pivot in found[other].names):
                    found[other] = _without(pivot, found[other], found[k])
    return found


def _is_among_choices(requirement: Requirement) -> bool:
    is_equation = requirement.relation == "==" and all(requirement.sides)
    return is_equation and not any(name.stage for name in requirement.names)


def _ratios(equation: Requirement) -> list[Monomial]:
    """The monomial that must be 1, for each product."""
    return [equation.rules(sides)["<="][0] for sides in equation.sides if sides]


def _without(pivot: Named, equation: Requirement, by: Requirement) -> Requirement:
    sides = []
    for own, other in zip(_ratios(equation), _ratios(by), strict=True):
        powers, theirs = dict(own.powers), dict(other.powers)
        times = powers.get(pivot, 0) / theirs[pivot]
        powers |= {n: round(powers.get(n, 0) - times * p, 14) for n, p in theirs.items()}
        kept = tuple((name, power) for name, power in powers.items() if power)
        if not kept or abs(times) > 3:  # it says nothing new, or rounding would swell
            return equation
        sides.append(Sides((Monomial(own.coefficient / other.coefficient**times, kept),), _ONE))
    return replace(equation, sides=tuple(sides), text=f"{equation.text}, without {pivot.name}")
