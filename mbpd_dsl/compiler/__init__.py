"""`Plant` to a numpy module that evaluates a whole population of designs in one call."""

from mbpd_dsl.compiler.evaluator import Evaluator, compile_plant

__all__ = ["Evaluator", "compile_plant"]
