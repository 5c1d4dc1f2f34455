"""Published cost correlations as `cost_curve`s: which are taken, and whether they price right.

FILE is a CSV with the columns of OpenPyTEA's collection. The reference is each formula in plain
numpy, sampled at 20,000 sizes.
"""

import argparse
import csv
import sys
from collections import Counter
from collections.abc import Callable

import numpy as np

from benchmarks.common import Targets
from mbpd_dsl import PlantError, loads, optimize
from mbpd_dsl.common.arrays import Array

PLANT = """plant p {{ horizon = 1000 h }}
product a {{ demand = {demand!r} kg }}
stage s {{ time = 1000 h; vessel v in L {{ factor = 1; cost_curve = {curve}; size = {size} }} }}"""


def formula(row: dict[str, str]) -> tuple[str, Callable[[Array], Array]]:
    """As a user would write it, and as a function."""
    a, b, n, s0, c0, f = (float(row[key] or 0) for key in ("a", "b", "n", "s0", "c0", "f"))
    ks = [float(row[f"K{k}"] or 0) for k in range(1, 6)]

    def series(log: str) -> str:
        return " + ".join(f"({k!r}) * {log}(V)^{power}" for power, k in enumerate(ks) if k)

    forms: dict[str, tuple[str, Callable[[Array], Array]]] = {
        "offset power-law": (f"{a!r} + ({b!r}) * V^({n!r})", lambda s: a + b * s**n),
        "power-sizing": (f"{c0!r} * (V / {s0!r})^({f!r})", lambda s: c0 * (s / s0) ** f),
        "exponential": (f"{a!r} * exp({b!r} * V)", lambda s: a * np.exp(b * s)),
        "log-log quadratic": (
            f"10^({series('log10')})",
            lambda s: 10 ** np.polyval(ks[::-1], np.log10(s)),
        ),
        "ln-ln quadratic": (
            f"exp({series('ln')})",
            lambda s: np.exp(np.polyval(ks[::-1], np.log(s))),
        ),
    }
    return forms[row["form"]]


def verdict(row: dict[str, str]) -> str:
    """A plant with one batch, of a size within the range, must cost what the formula says."""
    (curve, function), low, high = formula(row), float(row["s_lower"]), float(row["s_upper"])
    prices = function(np.geomspace(low or high / 1e6, high, 20_000))
    good = (prices > 0).all() and (np.diff(prices) >= -1e-12 * prices[1:]).all()
    demand = (low + high) / 2
    try:
        plant = loads(PLANT.format(demand=demand, curve=curve, size=f"{low!r}..{high!r}"))
    except PlantError as error:
        fault = error.diagnostics[0]
        print(f"{row['key']}: {fault.message}; {fault.hint}")
        return "wrongly refused" if good else "refused"
    if not good:
        return "wrongly taken"
    sizes = np.geomspace(low, high, 50)
    listed = [plant.stages[0].vessels[0].cost_at(size) for size in sizes.tolist()]
    result = optimize(plant, method="exact")
    right = np.allclose(listed, function(sizes), rtol=1e-9, atol=0) and result.status == "optimal"
    best = function(np.array(demand))
    return "taken" if right and np.isclose(result.cost or 0, best, rtol=1e-5) else "wrongly priced"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", metavar="FILE")
    with open(parser.parse_args().file, encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["s_lower"] and row["s_upper"]]
    counts, targets = Counter(map(verdict, rows)), Targets()
    print(f"{len(rows)} with a range: {counts['taken']} taken, {counts['refused']} refused")
    for fault in ("wrongly refused", "wrongly taken", "wrongly priced"):
        targets.at_most(fault, counts[fault], 0)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
