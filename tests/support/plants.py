"""Plants and helpers that many tests share."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from mbpd_dsl import PlantError, SearchSettings, evaluate, loads, optimize
from mbpd_dsl.model.plant import CostTerm, Limits, TimeTerm

ROOT = Path(__file__).resolve().parents[2]
PLANTS = ROOT / "plants"
KOCIS = PLANTS / "kocis_grossmann.plant"
COMMAND = [sys.executable, "-m", "mbpd_dsl"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
QUICK = SearchSettings(population=40, generations=120)
BRIEF = SearchSettings(population=60, generations=80)

OPTIMA = {"grossmann_sargent": 38_499.47, "kocis_grossmann": 167_427.66, "protein": 820_411.48}
"""The first two are published; the last is SCIP's."""


def tiny(cost="250 * V^0.6", factor="2", time="10", vessel="", stage="", product="", top=""):
    """One product and one stage. As it stands: 100 batches of 60 kg, in 120 L."""
    return f"""plant tiny {{ horizon = 1000 h }}
product a {{ demand = 6000 kg; {product} }}
stage s {{
  vessel v in L {{ cost = {cost}; factor = {factor}; {vessel} }}
  time = {time}
  {stage}
}}
{top}
"""


def kept(name):
    """The text of a plant that once showed a fault."""
    return (ROOT / "tests" / "kept" / f"{name}.plant").read_text(encoding="utf-8")


def errors_of(text, **overrides):
    with pytest.raises(PlantError) as caught:
        loads(text, overrides)
    return caught.value.diagnostics


def exact(plant, **options):
    return optimize(loads(plant) if isinstance(plant, str) else plant, method="exact", **options)


def rated(text, sizes, **more):
    """Rate one vessel `v` in each stage, of the size that `sizes` gives for it."""
    stages = {j: {"sizes": {"v": size}} for j, size in sizes.items()}
    return evaluate(loads(text), {"stages": stages, **more})


def rescaled(plant, size, mass, money=1):
    """The same plant, with sizes, masses and costs in units that make them so many times larger."""

    def limits(old, k):
        return Limits(old.low * k, old.high * k, tuple(value * k for value in old.catalogue))

    def item(old):
        return old and replace(
            old,
            cost=tuple(CostTerm(c * money / size**a, a) for c, a in old.cost),
            size=limits(old.size, size),
            factor=tuple(factor * size / mass for factor in old.factor),
        )

    def time(terms):
        return tuple(TimeTerm(c / mass**b / size**r, b, r) for c, b, r in terms)

    products = tuple(
        replace(
            p, demand=p.demand * mass, demand_sd=p.demand_sd * mass, batch=limits(p.batch, mass)
        )
        for p in plant.products
    )
    stages = tuple(
        replace(
            s,
            vessels=tuple(map(item, s.vessels)),
            rate=item(s.rate),
            tank=item(s.tank),
            time=tuple(map(time, s.time)),
        )
        for s in plant.stages
    )
    return replace(plant, products=products, stages=stages)
