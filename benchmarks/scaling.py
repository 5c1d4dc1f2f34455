"""python -m benchmarks.scaling: how work grows with a plant, and how soon a runaway is refused."""

import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from sympy.core.cache import clear_cache

from benchmarks.common import Targets, best_time, peak_megabytes, population
from mbpd_dsl import compile, load, loads
from tests.seeded import seeded
from tests.support.plants import COMMAND, PLANTS, tiny

DOUBLING = "".join(f"law f{k + 1}(x) = f{k}(x) + f{k}(x)\n" for k in range(60)) + "law f0(x) = x"
RUNAWAYS = {
    "9^9^9^9": tiny(cost="9^9^9^9"),
    "(1 + V)^100000": tiny(cost="(1 + V)^100000"),
    "50,000 brackets": tiny(cost="(" * 50_000 + "V" + ")" * 50_000),
    "doubling laws": tiny(cost="f60(V)", top=DOUBLING),
}


def protein_times(products: int, stages: int) -> str:
    """protein.plant with each product and the whole line repeated."""
    text = (PLANTS / "protein.plant").read_text()
    names = "insulin|vaccine|chymosin|protease"

    def repeated(match: re.Match[str], separator: str) -> str:
        return separator.join(re.sub(names, rf"\g<0>{k}", match[0]) for k in range(products))

    text = re.sub(r"product .*", partial(repeated, separator="\n"), text)
    text = re.sub(rf"({names})\b(: +[\w.]+)?", partial(repeated, separator=", "), text)
    head, mark, line = text.partition("stage fermenter")
    return head + "".join(
        re.sub(r"(stage|after) (?!_)(\w+)", rf"\1 \2_{k}", mark + line) for k in range(stages)
    )


def evaluation_seconds(text: str) -> float:
    evaluator = compile(loads(text))
    return best_time(partial(evaluator.evaluate, population(evaluator)), 20, 10)


def check_and_compile(text: str) -> None:
    clear_cache()
    compile(loads(text))


def main() -> int:
    targets = Targets()
    compile(load(PLANTS / "protein.plant"))  # imports and templates are loaded once, not timed
    base = evaluation_seconds(protein_times(1, 1))
    for products, stages in ((5, 2), (10, 1), (10, 10)):
        growth = evaluation_seconds(protein_times(products, stages)) / base
        name = f"evaluation at {4 * products} x {8 * stages} over protein's"
        targets.at_most(name, growth, products * stages)
    texts = seeded(1, 20, 12), seeded(1, 50, 48)
    small, big = (best_time(partial(check_and_compile, text)) for text in texts)
    print(f"check and compile: {small:.2f} s at 20 x 12, {big:.2f} s at 50 x 48")
    entries = texts[1].count(":") / texts[0].count(":")  # the two differ in their items a stage
    targets.at_most("their ratio, against that of their table entries", big / small, entries)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in RUNAWAYS.items():
            path = Path(folder, "runaway.plant")
            path.write_text(text)
            check = partial(subprocess.run, [*COMMAND, "check", path], capture_output=True)
            assert check().returncode == 2
            targets.at_most(f"seconds to refuse {name}", best_time(check, rounds=2), 2)
    targets.at_most("peak memory of any refusal, MB", peak_megabytes(children=True), 500)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
