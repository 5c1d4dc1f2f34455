"""`Plant` to a numpy module that evaluates a whole population of designs in one call."""

from mbpd_dsl.compiler.evaluator import Evaluator
from mbpd_dsl.model.plant import Plant, check_plant

__all__ = ["Evaluator", "compile"]


def compile(plant: Plant) -> Evaluator:
    """Generate and load the evaluator. Its `source` is what `mbpd-dsl compile` writes."""
    check_plant(plant)
    return Evaluator(plant)
