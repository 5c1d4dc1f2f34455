"""The text of small plants. Keys that are given replace the defaults."""

import re
from statistics import NormalDist

WHOLE = "batches = whole"
Z = NormalDist().inv_cdf(0.95)


def _keys(given, **defaults):
    unset = (key for key in defaults if not re.search(rf"\b{key}(_curve)? =", given))
    return "; ".join([*(f"{key} = {defaults[key]}" for key in unset), given])


def body(time="10", vessel="", keys="", factor="1"):
    """What a stage or an option holds."""
    return f"time = {time}; {keys}\nvessel v in L {{ {_keys(vessel, factor=factor, cost='V')} }}"


def stage(name="s", time="10", vessel="", keys="", factor="1"):
    return f"stage {name} {{ {body(time, vessel, keys, factor)} }}\n"


def plant(more="", top="", a="", first=None, **figures):
    """With these defaults, 100 batches of 100 kg fill the horizon, and the vessel costs 100.

    `top` has keys of the plant, and `a` those of its product. `figures` go to the first stage.
    """
    return f"""plant p {{ horizon = 1000 h; {top} }}
product a {{ {_keys(a, demand="10000 kg")} }}
{first or stage(**figures)}
{more}
"""


def tanked(keys="cost = 1", top=""):
    """Without the tank it costs 200. With one of 125 L, the vessels cost 125."""
    return plant(stage("t", "2.5") + f"tank after s in L {{ factor = 1; {keys} }}", top)
